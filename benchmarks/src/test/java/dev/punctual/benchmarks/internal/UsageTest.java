package dev.punctual.benchmarks.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UsageTest {
  @ParameterizedTest
  @CsvSource({
    "speed, speed",
    "throughput --rounds 0, above 0",
    "throughput --rounds 1.5, whole number",
    "latency --seconds NaN, not a positive number",
    "latency --only tcp, matches none",
    "kernel --only netem, matches no case",
    "peers --only wifi, matches no case",
    "peers no-such-folder, no-such-folder"
  })
  void badInputIsNamedBeforeAnythingRuns(String words, String expected) {
    StringWriter errors = new StringWriter();

    int status = Main.commandLine().setErr(new PrintWriter(errors)).execute(words.split(" ", -1));

    assertThat(status).isEqualTo(2);
    assertThat(errors.toString()).contains(expected);
  }
}
