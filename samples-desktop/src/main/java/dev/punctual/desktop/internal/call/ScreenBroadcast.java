package dev.punctual.desktop.internal.call;

import dev.punctual.desktop.internal.codec.EncodedFrame;
import dev.punctual.desktop.internal.codec.H264Encoder;
import dev.punctual.desktop.internal.codec.Scaler;
import dev.punctual.desktop.internal.codec.Size;
import dev.punctual.media.FrameType;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.LocalTrack;
import dev.punctual.rooms.Room;
import java.awt.image.BufferedImage;
import java.util.Arrays;

/** A shared screen. Nothing is sent while it stands still, unless a key frame is asked for. */
final class ScreenBroadcast implements AutoCloseable {
  static final String TRACK = "screen";
  static final int FRAMES_PER_SECOND = 5;

  private static final Size BOX = new Size(1920, 1200);
  private static final long MAX_BITS_PER_SECOND = 4_000_000;

  /** The encoder sharpens a picture each time that it sees it again. */
  private static final int FRAMES_FOR_A_CHANGE = 10;

  private final H264Encoder encoder;
  private final LocalTrack track;
  private final Scaler scaler = new Scaler();
  private int[] lastPixels = {};
  private int framesOwed;

  ScreenBroadcast(Room room, Size screen) {
    encoder = new H264Encoder(screen.within(BOX), FRAMES_PER_SECOND, MAX_BITS_PER_SECOND, false);
    track = room.publish(TrackSpec.screen(TRACK, encoder.codec()), encoder);
  }

  /** Takes an image that is not drawn on afterwards. */
  void send(BufferedImage image, long timeMicros) {
    if (!Arrays.equals(Scaler.pixels(image), lastPixels)) {
      lastPixels = Scaler.pixels(image);
      framesOwed = FRAMES_FOR_A_CHANGE;
    }
    if (framesOwed > 0 || encoder.owesKeyFrame()) {
      encoder.encode(scaler.fromImage(image)).ifPresent(frame -> send(frame, timeMicros));
    }
  }

  private void send(EncodedFrame frame, long timeMicros) {
    framesOwed = frame.type() == FrameType.KEY ? FRAMES_FOR_A_CHANGE : framesOwed - 1;
    track.send(frame.data(), timeMicros, frame.type());
  }

  @Override
  public void close() {
    track.close();
    encoder.close();
    scaler.close();
  }
}
