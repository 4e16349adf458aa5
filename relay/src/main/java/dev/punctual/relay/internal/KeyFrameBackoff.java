package dev.punctual.relay.internal;

/** A key frame costs all who watch, so the more often one viewer needs it, the longer it waits. */
final class KeyFrameBackoff {
  private static final long SHORTEST_WAIT_MICROS = 1_000_000;
  private static final long LONGEST_WAIT_MICROS = 8_000_000;

  /** A layer that has slowed to this part of its rate is worth another try at once. */
  private static final double MUCH_SLOWER = 0.6;

  private long askedAtMicros;
  private double askedAtBitsPerSecond;
  private long waitMicros;

  /** True from a request until its key frame. Repeating a request costs nothing more. */
  private boolean asking;

  boolean mayAsk(Layer layer, long nowMicros) {
    return asking
        || nowMicros - askedAtMicros >= waitMicros
        || layer.limitedBitsPerSecond(nowMicros) < MUCH_SLOWER * askedAtBitsPerSecond;
  }

  void onAsked(Layer layer, long nowMicros) {
    if (!asking) {
      boolean calm = waitMicros == 0 || nowMicros - askedAtMicros > 2 * LONGEST_WAIT_MICROS;
      waitMicros = calm ? SHORTEST_WAIT_MICROS : Math.min(2 * waitMicros, LONGEST_WAIT_MICROS);
      askedAtMicros = nowMicros;
      askedAtBitsPerSecond = layer.limitedBitsPerSecond(nowMicros);
      asking = true;
    }
  }

  void onAnswered() {
    asking = false;
  }

  /** The next need is not the viewer's link's fault. */
  void forgive() {
    waitMicros = 0;
  }
}
