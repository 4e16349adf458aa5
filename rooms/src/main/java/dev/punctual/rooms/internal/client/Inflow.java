package dev.punctual.rooms.internal.client;

import dev.punctual.media.FrameListener;
import dev.punctual.media.IncomingTrack;
import dev.punctual.media.ReceivedFrame;
import org.jspecify.annotations.Nullable;

/** One spell of a remote track's frames: a track that the relay opened on one connection. */
final class Inflow implements FrameListener {
  final IncomingTrack track;
  private final Visit visit;

  /** Where the frames go; null before that is known, and once a later spell has taken over. */
  @Nullable Subscription subscription;

  Inflow(Visit visit, IncomingTrack track) {
    this.visit = visit;
    this.track = track;
  }

  @Override
  public void onFrame(ReceivedFrame frame) {
    visit.apply(
        () -> {
          if (subscription != null) {
            subscription.onFrame(frame);
          }
        });
  }

  @Override
  public void onGap(long durationMicros) {
    visit.apply(
        () -> {
          if (subscription != null) {
            subscription.onGap(durationMicros);
          }
        });
  }

  @Override
  public void onEnded() {
    visit.apply(
        () -> {
          visit.onEnded(this);
          if (subscription != null) {
            subscription.setInflow(null);
          }
        });
  }
}
