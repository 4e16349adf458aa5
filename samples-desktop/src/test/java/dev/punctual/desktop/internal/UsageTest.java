package dev.punctual.desktop.internal;

import static dev.punctual.desktop.internal.CommandRun.finish;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.cli.internal.Address;
import dev.punctual.cli.internal.Units;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UsageTest {
  @TempDir Path folder;

  @Test
  void everyCommandHasHelp() {
    assertThat(Main.commandLine().getSubcommands().keySet())
        .contains("demo", "receive", "replay", "synthetic", "simulate", "link", "challenge")
        .allSatisfy(
            name -> {
              CommandRun help = finish(name, "--help");
              assertThat(help.status()).isZero();
              assertThat(help.out()).startsWith("Usage: punctual " + name);
            });
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          simulat                                                  | simulate
          replay GOOD                                              | --to
          replay --to ::1:4433 GOOD                                | [::1]:4433
          replay --to 127.0.0.1:0 GOOD                             | port must be
          replay --to SERVER --log OLD BAD                         | bad.csv, line 2
          replay --to SERVER --log OLD MISSING                     | no such file
          replay --to SERVER --log MISSING GOOD                    | there is no folder
          replay --to SERVER --log GOOD GOOD                       | also uses that file
          replay --to SERVER --log OLD --pin 12 GOOD               | fingerprint
          replay --to SERVER --log OLD --ca BAD GOOD               | bad.csv
          replay --to SERVER --insecure --ca BAD GOOD              | only one of
          replay --to SERVER --disable magic GOOD                  | block-info
          replay --to SERVER --qlog OLD GOOD                       | qlog
          synthetic --to SERVER --duration 5                       | with its unit
          synthetic --to SERVER --duration 1s --min-rate 2M --start-rate 1M --max-rate 3M | in order
          receive --listen 127.0.0.1:0 --log OLD --cert BAD        | go together
          receive --listen 127.0.0.1:0 --log OLD --pkcs12 BAD      | bad.csv
          simulate GOOD                                            | --network
          simulate --network GOOD --log OLD GOOD                   | expected 4 values
          simulate --rate 1M --queue 82500 GOOD                    | needs its unit
          simulate --rate 1M --log OLD --report MISSING GOOD       | there is no folder
          simulate --rate 1M --log OLD --report OLD GOOD           | also uses that file
          link --listen 127.0.0.1:0 --to SERVER --loss 5           | such as 1%
          link --listen 127.0.0.1:0 --to SERVER --rate 1M,2M       | later time
          link --listen SERVER --to SERVER                         | the same
          link --listen 127.0.0.1:0 --to SERVER --codel            | no bottleneck
          link --listen 127.0.0.1:0 --to SERVER --delay 5ms,9ms    | later time
          simulate --rate 1M --policer 9kB --fq-codel GOOD         | only one of
          simulate --rate 1M --policer 9kB --queue 9ms GOOD        | has no --queue
          simulate --rate 1M --line-rate 9M GOOD                   | needs --token-bucket
          simulate --rate 1M --stall 70ms GOOD                     | 70ms/524ms
          sweep --draws 0                                          | from 1 to
          sweep --cellular MISSING                                 | no such folder
          sweep --draw 1 --report MISSING                          | there is no folder
          demo --report MISSING                                    | there is no folder
          challenge MISSING                                        | no such folder
          """)
  void badUsageAndInputExitWithTwoAndHarmNoFile(String line, String words) throws IOException {
    Path good = Files.writeString(folder.resolve("good.csv"), "0,100");
    Path old = Files.writeString(folder.resolve("old.csv"), "precious");
    try (DatagramSocket server = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      Map<String, Object> names =
          Map.of(
              "GOOD",
              good,
              "OLD",
              old,
              "BAD",
              Files.writeString(folder.resolve("bad.csv"), "0,100\n1,x"),
              "MISSING",
              folder.resolve("none/file"),
              "SERVER",
              "127.0.0.1:" + server.getLocalPort());

      CommandRun run =
          finish(
              Arrays.stream(line.split(" ")).map(word -> names.getOrDefault(word, word)).toArray());

      assertThat(run.err()).contains(words).doesNotContain("Exception", "\tat ");
      assertThat(run.status()).isEqualTo(2);
    }
    assertThat(good).hasContent("0,100");
    assertThat(old).hasContent("precious");
  }

  @Test
  void quantitiesAreReadWithTheirUnits() {
    assertThat(new Units.Rate().convert("150k")).isEqualTo(150_000);
    assertThat(new Units.Rate().convert("2.5Mbit/s")).isEqualTo(2_500_000);
    assertThat(new Units.Size().convert("2MiB")).isEqualTo(2_097_152);
    assertThat(new Units.Share().convert("0.5%")).isEqualTo(0.005);
    assertThat(Units.duration("1.5s")).isEqualTo(Duration.ofMillis(1500));
    assertThat(Units.duration("300ms")).isEqualTo(Duration.ofMillis(300));
    assertThat(Address.parse("[fe80::1%eth0]:4433")).isEqualTo(new Address("fe80::1%eth0", 4433));
  }
}
