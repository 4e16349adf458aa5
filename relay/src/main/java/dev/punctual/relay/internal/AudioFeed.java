package dev.punctual.relay.internal;

import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackSpec;

/** A member's sound, and how loud it says that it is. */
final class AudioFeed extends Feed {
  private static final int PRIORITY = 0;
  private static final long MAX_BITS_PER_SECOND = 256_000;

  /** A level is sent before the first frame, but it may have to be sent again. */
  private static final int FRAMES_TO_WAIT_FOR_A_LEVEL = 10;

  private int level;
  private boolean metered;
  private int framesWithoutLevel;

  AudioFeed(Member owner, long id, TrackSpec spec) {
    super(owner, id, spec);
  }

  /** Zero unless it is speaking. */
  int level() {
    return isMuted() ? 0 : level;
  }

  void setLevel(int next) {
    if (level != next || !metered) {
      level = next;
      metered = true;
      owner.room.stage.arrange();
    }
  }

  /** True if its sender gives no level. */
  boolean isUnmetered() {
    return !metered && (owner.isPlain() || framesWithoutLevel == FRAMES_TO_WAIT_FOR_A_LEVEL);
  }

  @Override
  void onFrame(Layer layer, ReceivedFrame frame, long nowMicros) {
    if (!metered && !isUnmetered() && ++framesWithoutLevel == FRAMES_TO_WAIT_FOR_A_LEVEL) {
      owner.room.stage.arrange();
    }
    layer.onFrame(frame, nowMicros);
    if (layer.bitsPerSecond(nowMicros) <= MAX_BITS_PER_SECOND) {
      super.onFrame(layer, frame, nowMicros);
    }
  }

  @Override
  void disconnect() {
    super.disconnect();
    if (level > 0) {
      setLevel(0);
    }
  }

  @Override
  Outlet newOutlet(Member viewer, TrackSpec named) {
    // The sender chooses the rate of audio, so all that it may use is set aside.
    long rate = Math.min(named.maxBitsPerSecond(), MAX_BITS_PER_SECOND);
    return new Outlet.Whole(
        viewer.open(named.withPriority(PRIORITY).withRateRange(rate, rate), bitsPerSecond -> {}));
  }
}
