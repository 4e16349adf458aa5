package dev.punctual.internal.media;

import dev.punctual.media.IncomingTrack;
import dev.punctual.media.TrackSpec;
import dev.punctual.media.TrackStats;
import java.time.Duration;

/** The application's view of a {@link TrackReceiver}. */
final class IncomingHandle implements IncomingTrack {
  private final TrackReceiver track;
  private final SessionGuard guard;

  IncomingHandle(TrackReceiver track, SessionGuard guard) {
    this.track = track;
    this.guard = guard;
  }

  @Override
  public TrackSpec spec() {
    return track.spec;
  }

  @Override
  public void requestKeyFrame() {
    if (track instanceof VideoReceiver video) {
      guard.run(now -> video.requestKeyFrame());
    }
  }

  @Override
  public void limitRate(long bitsPerSecond) {
    Checks.checkRange("bitsPerSecond", bitsPerSecond, 0, Long.MAX_VALUE);
    if (track instanceof TimedReceiver timed) {
      guard.run(now -> timed.rateLimit.set(bitsPerSecond));
    }
  }

  @Override
  public Duration playoutDelay() {
    return guard.call(now -> Duration.ofNanos(1000 * track.playoutDelayMicros()));
  }

  @Override
  public TrackStats stats() {
    return guard.call(now -> track.stats());
  }

  @Override
  public String toString() {
    return track.spec.toString();
  }
}
