package dev.punctual.internal.engine;

import dev.punctual.gcc.CongestionController;

/** A controller that neither paces nor pads, so that a test knows every packet that is sent. */
final class OpenThrottle implements CongestionController {
  private final long bitsPerSecond;

  OpenThrottle(long bitsPerSecond) {
    this.bitsPerSecond = bitsPerSecond;
  }

  @Override
  public void onPacketSent(long sequence, int sizeBytes, boolean padding, long nowMicros) {}

  @Override
  public void onPacketAcked(long sequence, long receivedMicros) {}

  @Override
  public void onPacketLost(long sequence) {}

  @Override
  public void onFeedback(long roundTripMicros, long nowMicros) {}

  @Override
  public void onBacklog(long waitingBytes, long deadlineMicros, long nowMicros) {}

  @Override
  public long nextSendMicros(long nowMicros) {
    return nowMicros;
  }

  @Override
  public long nextPaddingMicros(long nowMicros) {
    return NEVER_MICROS;
  }

  @Override
  public long targetBitsPerSecond() {
    return bitsPerSecond;
  }

  @Override
  public long drainBitsPerSecond() {
    return bitsPerSecond;
  }

  @Override
  public long pacingBitsPerSecond() {
    return bitsPerSecond;
  }

  @Override
  public long windowBytes() {
    return Long.MAX_VALUE;
  }

  @Override
  public long queueDelayMicros() {
    return 0;
  }
}
