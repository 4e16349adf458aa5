package dev.punctual.desktop.internal.call;

import dev.punctual.desktop.internal.codec.H264Encoder;
import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.codec.Size;
import dev.punctual.desktop.internal.play.VideoFormat;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.LocalTrack;
import dev.punctual.rooms.Room;
import java.util.ArrayList;
import java.util.List;

/**
 * This participant's picture, and smaller copies for small tiles and slow links. The room gives a
 * rate only to the encoders whose layer someone needs, and the others stand still.
 */
final class VideoBroadcast implements AutoCloseable {
  static final String TRACK = "camera";

  private static final long SMALL_MAX_BITS_PER_SECOND = 100_000;
  private static final Size SMALL_BOX = new Size(320, 320);

  /** With fewer bits than this for each pixel, a picture is not worth sending. */
  private static final double LEAST_BITS_PER_PIXEL = 0.03;

  private static final long LEAST_BITS_PER_SECOND = 30_000;

  private record Layer(H264Encoder encoder, OutgoingTrack track) {}

  final LocalTrack track;
  private final List<Layer> layers = new ArrayList<>();

  VideoBroadcast(Room room, VideoFormat format) {
    Size size = format.size();
    long maxRate = format.maxBitsPerSecond();
    long pixelsPerSecond = (long) size.width() * size.height() * format.framesPerSecond();
    long minRate = Math.max(LEAST_BITS_PER_SECOND, (long) (LEAST_BITS_PER_PIXEL * pixelsPerSecond));
    H264Encoder encoder = format.newEncoder(true);
    TrackSpec spec = TrackSpec.conferenceVideo(TRACK, encoder.codec());
    track = room.publish(spec.withRateRange(Math.min(minRate, maxRate), maxRate), encoder);
    layers.add(new Layer(encoder, track));

    Size half = new Size(size.width() / 2, size.height() / 2).within(size);
    Size small = half.within(SMALL_BOX);
    if (half.width() > 1.5 * small.width() && maxRate > 8 * SMALL_MAX_BITS_PER_SECOND) {
      addLayer(new VideoFormat(half, format.framesPerSecond(), maxRate / 3));
    }
    if (small.width() < size.width()
        && small.height() < size.height()
        && maxRate > 2 * SMALL_MAX_BITS_PER_SECOND) {
      addLayer(new VideoFormat(small, format.framesPerSecond(), SMALL_MAX_BITS_PER_SECOND));
    }
  }

  private void addLayer(VideoFormat format) {
    H264Encoder encoder = format.newEncoder(true);
    Size size = format.size();
    layers.add(
        new Layer(
            encoder,
            track.addLayer(size.width(), size.height(), format.maxBitsPerSecond(), encoder)));
  }

  void send(Picture picture, long timeMicros) {
    for (Layer layer : layers) {
      layer
          .encoder
          .encode(picture)
          .ifPresent(f -> layer.track.send(f.data(), timeMicros, f.type()));
    }
  }

  @Override
  public void close() {
    track.close();
    layers.forEach(layer -> layer.encoder.close());
  }
}
