package dev.punctual.lab.internal.link;

import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.Series;
import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;

/**
 * What a link did with one flow's packets. A packet that gets through counts at the time it leaves
 * the bottleneck, and a lost one at the time it is dropped. It keeps 36 bytes a packet.
 */
public final class Traffic {
  /** The most packets that are recorded. One more is an error. */
  public static final int MAX_PACKETS = 1 << 26;

  private final PacketLog offered = new PacketLog();
  private final PacketLog padding = new PacketLog();
  private final PacketLog passed = new PacketLog();
  private final PacketLog lost = new PacketLog();
  private final PacketLog overflowed = new PacketLog();
  private final PacketLog marked = new PacketLog();
  private int[] waitsMicros = new int[256];

  void onOffered(long nowMicros, int sizeBytes, boolean isPadding) {
    offered.add(nowMicros, sizeBytes);
    if (isPadding) {
      padding.add(nowMicros, sizeBytes);
    }
  }

  void onPassed(long departureMicros, int usefulBytes, long waitMicros) {
    if (passed.packets() == waitsMicros.length) {
      waitsMicros = Arrays.copyOf(waitsMicros, 2 * waitsMicros.length);
    }
    waitsMicros[passed.packets()] = (int) Math.min(waitMicros, Integer.MAX_VALUE);
    passed.add(departureMicros, usefulBytes);
  }

  void onMarked(long departureMicros, int sizeBytes) {
    marked.add(departureMicros, sizeBytes);
  }

  void onLost(long nowMicros, int sizeBytes, boolean overflow) {
    lost.add(nowMicros, sizeBytes);
    if (overflow) {
      overflowed.add(nowMicros, sizeBytes);
    }
  }

  /** Every packet, at the time it was sent. */
  public PacketLog offered() {
    return offered;
  }

  /** Those of them that were padding. */
  public PacketLog padding() {
    return padding;
  }

  /** The packets lost, for any cause. */
  public PacketLog lost() {
    return lost;
  }

  /** Those of them that the bottleneck dropped: at a full queue, a policer or a managed queue. */
  public PacketLog overflowed() {
    return overflowed;
  }

  /** The packets that left the bottleneck with a congestion mark. */
  public PacketLog marked() {
    return marked;
  }

  /** All packets lost, for any cause. */
  public int packetsLost() {
    return lost.packets();
  }

  /** The packets that the bottleneck dropped. */
  public int packetsOverflowed() {
    return overflowed.packets();
  }

  /** The wire bytes delivered in a span, without padding. */
  public long deliveredBytes(double fromSecond, double toSecond) {
    return passed.bytes(fromSecond, toSecond);
  }

  /** The mean wire rate delivered in a span, without padding. */
  public double deliveredBitsPerSecond(double fromSecond, double toSecond) {
    return passed.bitsPerSecond(fromSecond, toSecond);
  }

  /** The share of a span's packets that were lost; 0 if there were none. */
  public double lossFraction(double fromSecond, double toSecond) {
    int losses = lost.packets(fromSecond, toSecond);
    int all = losses + passed.packets(fromSecond, toSecond);
    return all == 0 ? 0 : (double) losses / all;
  }

  /** Each packet's wait at the bottleneck in a span. Its own time on the wire is not counted. */
  public Series queueDelaysMillis(double fromSecond, double toSecond) {
    Series waits = new Series();
    for (int i = passed.countBefore(fromSecond), end = passed.countBefore(toSecond); i < end; i++) {
      waits.add(Micros.toSeconds(passed.micros(i)), waitsMicros[i] / 1e3);
    }
    return waits;
  }

  /** The delivered rate in each step up to {@code toSecond}. */
  public Series deliveredSeries(double stepSeconds, double toSecond) {
    return series(stepSeconds, toSecond, this::deliveredBitsPerSecond);
  }

  /** A measure of each whole step up to {@code toSecond}, placed at the middle of the step. */
  public static Series series(double stepSeconds, double toSecond, DoubleBinaryOperator measure) {
    Series series = new Series();
    for (int step = 0; step + 1 <= toSecond / stepSeconds + 1e-9; step++) {
      series.add(
          (step + 0.5) * stepSeconds,
          measure.applyAsDouble(step * stepSeconds, (step + 1) * stepSeconds));
    }
    return series;
  }
}
