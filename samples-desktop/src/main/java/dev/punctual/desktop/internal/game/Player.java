package dev.punctual.desktop.internal.game;

import dev.punctual.CloseReason;
import dev.punctual.desktop.internal.codec.H264Decoder;
import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.play.Ending;
import dev.punctual.desktop.internal.play.VideoPlayer;
import dev.punctual.media.FrameListener;
import dev.punctual.media.IncomingTrack;
import dev.punctual.media.MediaListener;
import dev.punctual.media.MediaSession;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackSpec;
import dev.punctual.media.TrackStats;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** The player's end of a game: sends input, decodes the picture, and times one to the other. */
final class Player implements MediaListener {
  /** Where pictures go. */
  interface Display {
    /** Shows a picture, and runs {@code whenShown} once it can be seen. */
    void show(Picture picture, Runnable whenShown);
  }

  final LatencyMeter latency;
  private final Display display;
  private final Executor decoders;
  private final Ending ending;
  private final long startNanos = System.nanoTime();
  private volatile @Nullable IncomingTrack screen;
  private volatile @Nullable VideoPlayer video;
  private volatile @Nullable OutgoingTrack inputs;
  private long nextInputId;

  Player(LatencyMeter latency, Display display, Executor decoders, Ending ending) {
    this.latency = latency;
    this.display = display;
    this.decoders = decoders;
    this.ending = ending;
  }

  @Override
  public void onOpen(MediaSession session) {
    inputs = session.publish(TrackSpec.data(Input.TRACK));
  }

  /** Sends the state of the controls. */
  synchronized void send(int buttons, float aimX, float aimY) {
    OutgoingTrack track = inputs;
    if (track != null) {
      Input input = new Input(nextInputId++, buttons, aimX, aimY);
      latency.onSent(input.id(), nowMicros());
      // A full window means seconds without a connection. The next input has the whole state.
      track.send(input.toMessage(), nowMicros());
    }
  }

  @Override
  public FrameListener onTrack(IncomingTrack track) {
    TrackSpec spec = track.spec();
    if (spec.name().equals(Receipt.TRACK)) {
      return message ->
          Receipt.parse(message.data())
              .ifPresent(receipt -> latency.onReceipt(message.presentationMicros(), receipt));
    }
    boolean isScreen =
        spec.name().equals(GameStream.VIDEO_TRACK)
            && spec.codec().name().equals(H264Decoder.CODEC_NAME);
    return isScreen && screen == null ? play(track) : frame -> {};
  }

  private FrameListener play(IncomingTrack track) {
    VideoPlayer player =
        new VideoPlayer(
            track,
            decoders,
            LongUnaryOperator.identity(),
            (picture, micros) -> display.show(picture, () -> latency.onShown(micros, nowMicros())));
    screen = track;
    video = player;
    return new FrameListener() {
      @Override
      public void onFrame(ReceivedFrame frame) {
        latency.onArrived(frame.presentationMicros(), nowMicros());
        player.onFrame(frame);
      }

      @Override
      public void onEnded() {
        player.onEnded();
      }
    };
  }

  @Override
  public void onClosed(CloseReason reason) {
    ending.closed("the game server", reason);
  }

  VideoPlayer.Progress decoded() {
    return Optional.ofNullable(video).map(VideoPlayer::progress).orElse(VideoPlayer.Progress.NONE);
  }

  Optional<TrackStats> videoStats() {
    return Optional.ofNullable(screen).map(IncomingTrack::stats);
  }

  private long nowMicros() {
    return (System.nanoTime() - startNanos) / 1000;
  }
}
