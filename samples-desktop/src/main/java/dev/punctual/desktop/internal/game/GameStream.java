package dev.punctual.desktop.internal.game;

import dev.punctual.desktop.internal.codec.EncodedFrame;
import dev.punctual.desktop.internal.codec.H264Encoder;
import dev.punctual.desktop.internal.codec.Scaler;
import dev.punctual.desktop.internal.play.TimeSlice;
import dev.punctual.desktop.internal.play.VideoFormat;
import dev.punctual.media.MediaSession;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.TrackSpec;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One player's game on the server: inputs in on any thread, pictures out on the game's own. */
final class GameStream implements AutoCloseable {
  static final String VIDEO_TRACK = "screen";

  private static final double LONGEST_STEP_SECONDS = 0.1;

  private record Arrival(long inputId, long atNanos) {}

  private record Turn(Input input, @Nullable Arrival oldest) {}

  final World world = new World();
  private final Painter painter;
  private final Scaler scaler = new Scaler();
  private final H264Encoder encoder;
  private final OutgoingTrack video;
  private final OutgoingTrack receipts;
  private boolean started;
  private long steppedToMicros;

  /** The oldest input that has been applied, but is in no picture that was sent. */
  private @Nullable Arrival unshown;

  // Guarded by this.
  private Input latest = Input.IDLE;
  private int pressedSinceStep;
  private @Nullable Arrival oldestSinceStep;

  GameStream(MediaSession session, VideoFormat format) {
    painter = new Painter(format.size());
    encoder = format.newEncoder(false);
    TrackSpec spec = TrackSpec.gameVideo(VIDEO_TRACK, encoder.codec());
    long maxRate = format.maxBitsPerSecond();
    spec = spec.withRateRange(Math.min(spec.minBitsPerSecond(), maxRate), maxRate);
    video = session.publish(spec, encoder);
    receipts = session.publish(TrackSpec.data(Receipt.TRACK));
  }

  synchronized void onInput(Input input) {
    latest = input;
    // A click that begins and ends between two steps must still count.
    pressedSinceStep |= input.buttons();
    if (oldestSinceStep == null) {
      oldestSinceStep = new Arrival(input.id(), System.nanoTime());
    }
  }

  private synchronized Turn takeTurn() {
    int buttons = latest.buttons() | pressedSinceStep;
    Turn turn =
        new Turn(new Input(latest.id(), buttons, latest.aimX(), latest.aimY()), oldestSinceStep);
    pressedSinceStep = 0;
    oldestSinceStep = null;
    return turn;
  }

  /** Steps the game, then draws, encodes and sends it. */
  void sendFrame(long timeMicros) {
    if (!started) {
      started = true;
      TimeSlice.lengthen();
    }
    Turn turn = takeTurn();
    if (unshown == null) {
      unshown = turn.oldest;
    }
    world.step(turn.input, Math.min((timeMicros - steppedToMicros) / 1e6, LONGEST_STEP_SECONDS));
    steppedToMicros = timeMicros;
    Optional<EncodedFrame> frame =
        encoder.encode(scaler.fromImage(painter.paint(world, timeMicros)));
    long readyNanos = System.nanoTime();
    if (frame.isPresent()
        && video.send(frame.get().data(), timeMicros, frame.get().type())
        && unshown != null) {
      Receipt receipt = new Receipt(unshown.inputId, (readyNanos - unshown.atNanos) / 1000);
      receipts.send(receipt.toMessage(), timeMicros);
      unshown = null;
    }
  }

  @Override
  public void close() {
    encoder.close();
    scaler.close();
  }
}
