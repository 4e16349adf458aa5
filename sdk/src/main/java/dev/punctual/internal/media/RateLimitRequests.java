package dev.punctual.internal.media;

import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.media.Message.RateLimit;

/** Tells the peer a track's newest rate limit. One command is under way at a time. */
final class RateLimitRequests {
  private final long trackId;
  private final Outbox outbox;
  private long wanted = Varint.MAX;
  private long told = Varint.MAX;
  private boolean underWay;

  RateLimitRequests(long trackId, Outbox outbox) {
    this.trackId = trackId;
    this.outbox = outbox;
  }

  void set(long bitsPerSecond) {
    wanted = Math.min(bitsPerSecond, Varint.MAX);
  }

  void poll(long nowMicros) {
    if (nowMicros >= wakeAtMicros()) {
      told = wanted;
      underWay = true;
      outbox.send(new RateLimit(trackId, told), () -> underWay = false, nowMicros);
    }
  }

  long wakeAtMicros() {
    return wanted == told || underWay ? AlarmClock.NEVER : 0;
  }
}
