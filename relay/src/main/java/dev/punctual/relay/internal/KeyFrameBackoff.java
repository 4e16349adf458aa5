package dev.punctual.relay.internal;

/** A key frame costs all who watch, so the more often one viewer needs it, the longer it waits. */
final class KeyFrameBackoff {
  private static final long SHORTEST_WAIT_MICROS = 1_000_000;
  private static final long LONGEST_WAIT_MICROS = 8_000_000;

  private long askedAtMicros;
  private long waitMicros;

  /** True from a request until its key frame. Repeating a request costs nothing more. */
  private boolean asking;

  boolean mayAsk(long nowMicros) {
    return asking || nowMicros - askedAtMicros >= waitMicros;
  }

  void onAsked(long nowMicros) {
    if (!asking) {
      boolean calm = waitMicros == 0 || nowMicros - askedAtMicros > 2 * LONGEST_WAIT_MICROS;
      waitMicros = calm ? SHORTEST_WAIT_MICROS : Math.min(2 * waitMicros, LONGEST_WAIT_MICROS);
      askedAtMicros = nowMicros;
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
