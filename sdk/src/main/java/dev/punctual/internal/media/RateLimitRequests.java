package dev.punctual.internal.media;

import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.media.Message.RateLimit;

/** Tells the peer a track's newest rate limit. One command is under way at a time. */
final class RateLimitRequests {
  private final TrackReceiver track;
  private final Outbox outbox;
  private long wanted = Varint.MAX;
  private long told = Varint.MAX;
  private boolean underWay;

  RateLimitRequests(TrackReceiver track, Outbox outbox) {
    this.track = track;
    this.outbox = outbox;
  }

  void set(long bitsPerSecond) {
    wanted = Math.min(bitsPerSecond, Varint.MAX);
    track.changed = true;
  }

  void poll(long nowMicros) {
    if (nowMicros >= wakeAtMicros()) {
      told = wanted;
      underWay = true;
      outbox.send(new RateLimit(track.id, told), this::onDelivered, nowMicros);
    }
  }

  private void onDelivered() {
    underWay = false;
    track.changed = true;
  }

  long wakeAtMicros() {
    return wanted == told || underWay ? AlarmClock.NEVER : 0;
  }
}
