package dev.punctual.relay.internal;

import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackKind;

/** One feed on its way to one member. Each has its own track, so none waits for another. */
interface Outlet {
  /** Passes on a frame, with what is left of its deadline, if this member should get it. */
  void offer(Layer layer, ReceivedFrame frame, long nowMicros);

  void setPaused(boolean paused);

  /** Zero stands for the largest. */
  default void setShownSize(int width, int height) {}

  void close();

  /** Audio or data, which a member gets in full. */
  record Whole(OutgoingTrack track) implements Outlet {
    @Override
    public void offer(Layer layer, ReceivedFrame frame, long nowMicros) {
      if (track.forward(frame)) {
        return;
      }
      // A data track cannot go on with a message missing, so it ends for a member too far behind.
      if (track.spec().kind() == TrackKind.DATA) {
        track.close();
      } else {
        layer.feed.owner.room.relay.tallies.add(Tallies.Event.FRAME_SKIPPED);
      }
    }

    @Override
    public void setPaused(boolean paused) {
      track.setPaused(paused);
    }

    @Override
    public void close() {
      track.close();
    }
  }
}
