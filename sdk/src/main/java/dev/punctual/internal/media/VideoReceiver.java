package dev.punctual.internal.media;

import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.media.Message.KeyFrameRequest;
import dev.punctual.media.FrameType;
import dev.punctual.media.TrackSpec;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** An incoming video track, which holds back each frame until the one it needs has been used. */
final class VideoReceiver extends TimedReceiver {
  /**
   * The sender repairs its own drops sooner than this; the receiver steps in only if it has not.
   */
  private static final long STALL_MICROS = 2_000_000;

  private final Outbox outbox;
  private final KeyFrameRequests keyFrameRequests;
  private long referenceSequence = -1;

  /** Remembered, since every block asks for it and a peer can leave many frames unusable. */
  private @Nullable ArrivedFrame firstUsable;

  /** The last frame that was discarded here, unknown to the sender. */
  private long lastDiscarded = -1;

  VideoReceiver(long id, TrackSpec spec, PlayoutClock clock, FrameBudget budget, Outbox outbox) {
    super(id, spec, clock, budget, outbox);
    this.outbox = outbox;
    keyFrameRequests = new KeyFrameRequests(spec);
  }

  void requestKeyFrame() {
    changed = true;
    keyFrameRequests.setWanted(true);
  }

  @Override
  void onFrame(ArrivedFrame frame) {
    super.onFrame(frame);
    ArrivedFrame first = firstUsable();
    if (isHeld(frame)
        && isUsable(frame)
        && (first == null || frame.sequence() < first.sequence())) {
      firstUsable = frame;
    }
  }

  @Override
  @Nullable ArrivedFrame firstUsable() {
    if (firstUsable != null && !isHeld(firstUsable)) {
      firstUsable = findUsable();
    }
    return firstUsable;
  }

  private @Nullable ArrivedFrame findUsable() {
    for (ArrivedFrame frame : held.values()) {
      if (isUsable(frame)) {
        return frame;
      }
    }
    return null;
  }

  private boolean isHeld(ArrivedFrame frame) {
    return frame.equals(held.get(frame.sequence()));
  }

  private boolean isUsable(ArrivedFrame frame) {
    return frame.type() == FrameType.KEY || frame.reference() == referenceSequence;
  }

  @Override
  void onPlayed(ArrivedFrame frame, long nowMicros) {
    if (frame.type() != FrameType.DISCARDABLE) {
      referenceSequence = frame.sequence();
      firstUsable = findUsable();
    }
    if (frame.type() == FrameType.KEY) {
      keyFrameRequests.setWanted(false);
    }
  }

  @Override
  long longestFrameMicros() {
    return 1_000_000;
  }

  @Override
  void onNoRoom(ArrivedFrame frame) {
    if (firstUsable() == null) {
      discardThrough(Long.MAX_VALUE);
    }
    onStale(frame);
  }

  @Override
  void onStale(ArrivedFrame frame) {
    lastDiscarded = Math.max(lastDiscarded, frame.sequence());
    requestKeyFrame();
  }

  @Override
  void poll(long nowMicros, Executor callbacks) {
    super.poll(nowMicros, callbacks);
    if (nowMicros >= stallsAtMicros()) {
      lastDiscarded = Math.max(lastDiscarded, held.lastKey());
      discardThrough(Long.MAX_VALUE);
      requestKeyFrame();
    }
    if (keyFrameRequests.takeDue(nowMicros)) {
      keyFrameRequests.setWanted(false);
      outbox.send(new KeyFrameRequest(id, unseenSequence()), nowMicros);
    }
  }

  /** A key frame from here on would answer a request, whether it is held or still on its way. */
  private long unseenSequence() {
    return Math.min(Math.max(nextSequence, lastDiscarded + 1), Varint.MAX);
  }

  private long stallsAtMicros() {
    if (held.isEmpty() || firstUsable() != null) {
      return AlarmClock.NEVER;
    }
    // A large frame may take as long as the deadline that it gave those behind it.
    ArrivedFrame waiting = held.firstEntry().getValue();
    return Math.max(waiting.arrivedAtMicros() + STALL_MICROS, waiting.expiresAtMicros());
  }

  @Override
  long wakeAtMicros() {
    return Math.min(
        super.wakeAtMicros(), Math.min(stallsAtMicros(), keyFrameRequests.wakeAtMicros()));
  }
}
