package dev.punctual.lab.internal.soak;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class UsageTest {
  @Test
  void steadyGrowthIsALeakAndNoiseIsNot() {
    List<Usage> leaking =
        IntStream.range(0, 10).mapToObj(i -> new Usage(1_000_000L * i, 20 + i, 30 + i)).toList();
    List<Usage> noisy =
        IntStream.range(0, 10)
            .mapToObj(i -> new Usage(9_000_000L * (i % 2), 20, 30 + i % 3))
            .toList();

    assertThat(Usage.growthIn(leaking))
        .containsExactly(
            "the heap grew by 5000000 bytes", "the threads grew by 5", "the descriptors grew by 5");
    assertThat(Usage.growthIn(noisy)).isEmpty();
  }
}
