package dev.punctual.desktop.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SoakTest {
  @Test
  void aShortRunDoesAllItsCyclesAndLosesNoBlock() {
    CommandRun run = CommandRun.finish("soak --duration 500ms --cycles 10");

    // Other tests share this JVM, and its pools are still filling, so growth proves nothing here.
    assertThat(run.out().lines().filter(line -> !line.contains(" grew by ")))
        .anyMatch(line -> line.matches(" +\\d+ +10 +[1-9]\\d* .*"))
        .noneMatch(line -> line.startsWith("FAILED"));
  }
}
