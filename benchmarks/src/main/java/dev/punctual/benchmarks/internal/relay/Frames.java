package dev.punctual.benchmarks.internal.relay;

import dev.punctual.media.FrameListener;
import dev.punctual.media.ReceivedFrame;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;

/**
 * What became of one kind of frame, over all receivers. A frame's presentation time is when it was
 * due to be sent, so a sender that runs late or is paused counts against the relay.
 */
public final class Frames implements FrameListener {
  public static final int ON_TIME_MILLIS = 150;
  private static final int LONGEST_MILLIS = 1_000;

  private final AtomicLongArray byDelayMillis = new AtomicLongArray(LONGEST_MILLIS + 1);
  private final LongAdder expected = new LongAdder();
  private volatile long fromMicros = Long.MAX_VALUE;
  private volatile long untilMicros;

  /** Counts the frames that are due in this span, and no others. */
  void count(long fromMicros, long untilMicros) {
    this.untilMicros = untilMicros;
    this.fromMicros = fromMicros;
  }

  void expect(long dueMicros, int receivers) {
    if (counts(dueMicros)) {
      expected.add(receivers);
    }
  }

  @Override
  public void onFrame(ReceivedFrame frame) {
    if (counts(frame.presentationMicros())) {
      long delayMillis = (Callers.nowMicros() - frame.presentationMicros() + 999) / 1000;
      byDelayMillis.incrementAndGet((int) Math.min(delayMillis, LONGEST_MILLIS));
    }
  }

  /** The share of the expected frames that arrived on time. */
  public double onTimeFraction() {
    return (double) arrivedWithin(ON_TIME_MILLIS) / expected.sum();
  }

  /** A percentile of the delays of the frames that arrived, rounded up. */
  public int delayMillis(double percent) {
    double wanted = percent / 100 * arrivedWithin(LONGEST_MILLIS);
    int millis = 0;
    while (arrivedWithin(millis) < wanted) {
      millis++;
    }
    return millis;
  }

  private long arrivedWithin(int millis) {
    long frames = 0;
    for (int each = 0; each <= millis; each++) {
      frames += byDelayMillis.get(each);
    }
    return frames;
  }

  private boolean counts(long dueMicros) {
    return dueMicros >= fromMicros && dueMicros < untilMicros;
  }
}
