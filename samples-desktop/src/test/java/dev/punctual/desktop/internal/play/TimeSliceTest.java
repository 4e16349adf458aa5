package dev.punctual.desktop.internal.play;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class TimeSliceTest {
  private static final Path OWN_SCHEDULING = Path.of("/proc/thread-self/sched");

  @Test
  void lengthensOnlyTheCallersSliceAndKeepsItsPriority() throws Exception {
    assumeTrue(Files.isReadable(OWN_SCHEDULING) && hasSettableSlices(), "needs Linux 6.12");
    List<String> before = sliceAndPriority();
    FutureTask<List<String>> lengthened =
        new FutureTask<>(
            () -> {
              TimeSlice.lengthen();
              return sliceAndPriority();
            });

    new Thread(lengthened).start();

    assertThat(lengthened.get()).containsExactly(before.get(0), "se.slice:20000000");
    assertThat(sliceAndPriority()).isEqualTo(before);
  }

  private static boolean hasSettableSlices() {
    String[] version = System.getProperty("os.version").split("\\D+", 3);
    return 1000 * Integer.parseInt(version[0]) + Integer.parseInt(version[1]) >= 6012;
  }

  private static List<String> sliceAndPriority() throws IOException {
    return Files.readAllLines(OWN_SCHEDULING).stream()
        .map(line -> line.replace(" ", ""))
        .filter(line -> line.startsWith("prio:") || line.startsWith("se.slice:"))
        .sorted()
        .toList();
  }
}
