package dev.punctual.rooms.internal.protocol;

/** A limit on messages and bytes a second. Some seconds' worth may be saved up for a burst. */
public final class Allowance {
  private final double microsPerMessage;
  private final double microsPerByte;
  private final long burstMicros;
  private double paidUntilMicros;

  public Allowance(int messagesPerSecond, int bytesPerSecond, int burstSeconds) {
    microsPerMessage = 1e6 / messagesPerSecond;
    microsPerByte = 1e6 / bytesPerSecond;
    burstMicros = burstSeconds * 1_000_000L;
  }

  /** Counts a message, unless it is over the limit. */
  public boolean tryTake(int sizeBytes, long nowMicros) {
    double untilMicros =
        Math.max(paidUntilMicros, (double) nowMicros)
            + Math.max(microsPerMessage, sizeBytes * microsPerByte);
    if (untilMicros > nowMicros + burstMicros) {
      return false;
    }
    paidUntilMicros = untilMicros;
    return true;
  }
}
