package dev.punctual.lab.internal.soak;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToLongFunction;

/**
 * What the process holds at one moment.
 *
 * @param descriptors -1 where the system does not tell
 */
record Usage(long heapBytes, long threads, long descriptors) {
  // The SDK's pools of arrays fill slowly. Over the default run, this still shows 4 kB a cycle.
  private static final long HEAP_SLACK_BYTES = 2_000_000;
  private static final int SAMPLES_COMPARED = 3;

  static Usage measure() {
    ManagementFactory.getMemoryMXBean().gc();
    return new Usage(
        ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(),
        ManagementFactory.getThreadMXBean().getThreadCount(),
        ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
            ? unix.getOpenFileDescriptorCount()
            : -1);
  }

  /**
   * Says what grew. Connections that are still closing make single samples vary, so growth means
   * that all the last samples lie above all the first.
   */
  static List<String> growthIn(List<Usage> samples) {
    List<String> growth = new ArrayList<>();
    check(samples, Usage::heapBytes, HEAP_SLACK_BYTES, "the heap grew by %d bytes", growth);
    check(samples, Usage::threads, 0, "the threads grew by %d", growth);
    check(samples, Usage::descriptors, 0, "the descriptors grew by %d", growth);
    return growth;
  }

  private static void check(
      List<Usage> samples, ToLongFunction<Usage> of, long slack, String words, List<String> found) {
    long early = samples.stream().limit(SAMPLES_COMPARED).mapToLong(of).max().orElseThrow();
    long late =
        samples.stream().skip(samples.size() - SAMPLES_COMPARED).mapToLong(of).min().orElseThrow();
    if (late - early > slack) {
      found.add(String.format(Locale.ROOT, words, late - early));
    }
  }
}
