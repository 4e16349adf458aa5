package dev.punctual.relay.internal;

import dev.punctual.media.FrameListener;
import dev.punctual.media.IncomingTrack;
import dev.punctual.media.ReceivedFrame;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A track from a caller. Its frames go nowhere until it is a layer of a feed. */
final class Inlet implements FrameListener {
  final IncomingTrack track;
  private final Consumer<Inlet> whenEnded;

  /** Written under the room's lock. */
  volatile @Nullable Layer layer;

  Inlet(IncomingTrack track, Consumer<Inlet> whenEnded) {
    this.track = track;
    this.whenEnded = whenEnded;
  }

  @Override
  public void onFrame(ReceivedFrame frame) {
    Layer target = layer;
    if (target != null) {
      RelayRoom room = target.feed.owner.room;
      synchronized (room) {
        if (target.equals(layer)) {
          target.feed.onFrame(target, frame, room.relay.nowMicros());
        }
      }
    }
  }

  @Override
  public void onEnded() {
    whenEnded.accept(this);
  }
}
