package dev.punctual.benchmarks.internal.kernel;

import dev.punctual.Counter;
import dev.punctual.benchmarks.internal.measure.Punctuality;
import java.util.function.ToLongFunction;

/** The senders' counters and the bytes downloaded, at one moment of a run. */
record Totals(long wireBytes, long packets, long lostPackets, long downloadedBytes) {
  static Totals of(ToLongFunction<Counter> calls, long downloadedBytes) {
    return new Totals(
        calls.applyAsLong(Counter.WIRE_BYTES_SENT),
        calls.applyAsLong(Counter.PACKETS_SENT),
        calls.applyAsLong(Counter.PACKETS_LOST),
        downloadedBytes);
  }

  Figures since(Totals start, double seconds, Punctuality blocks, double delayP95Millis) {
    return new Figures(
        8 * (wireBytes - start.wireBytes) / seconds,
        8 * blocks.onTimeBytes() / seconds,
        blocks.onTimePercent() / 100,
        delayP95Millis,
        (double) (lostPackets - start.lostPackets) / (packets - start.packets),
        8 * (downloadedBytes - start.downloadedBytes) / seconds);
  }
}
