package dev.punctual.desktop.internal.record;

import dev.punctual.desktop.internal.codec.EncodedFrame;
import dev.punctual.desktop.internal.codec.H264Encoder;
import dev.punctual.desktop.internal.codec.MediaFileWriter;
import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.codec.Scaler;
import dev.punctual.desktop.internal.codec.Size;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A recording's video. What comes changes size, has few key frames and may stop for minutes, all of
 * which players dislike. So it is encoded again at one size, with at least two pictures a second.
 */
final class RecordedVideo implements AutoCloseable {
  /** Takes each frame once its end is known. */
  interface Sink {
    void write(EncodedFrame frame, long fromMicros, long toMicros);
  }

  private static final int NOMINAL_FRAMES_PER_SECOND = 30;
  private static final int BITS_PER_SECOND_PER_PIXEL = 16;
  private static final long KEY_FRAME_EVERY_MICROS = 2_000_000;
  private static final long LONGEST_PICTURE_MICROS = 500_000;
  private static final long SHORTEST_PICTURE_MICROS = 2_000;

  /** Players look this far into a file for the first picture. A later one has black before it. */
  private static final long LATEST_START_MICROS = 4_000_000;

  private final Size size;
  private final Sink sink;
  private final H264Encoder encoder;

  /** Two, since key frames in a row must differ in their numbers. */
  private final List<EncodedFrame> black = new ArrayList<>();

  private Picture.@Nullable Kept still;
  private @Nullable EncodedFrame unwritten;
  private long unwrittenMicros;
  private long keyFrameDueMicros;

  RecordedVideo(Size size, Sink sink) {
    this.size = size;
    this.sink = sink;
    long rate = (long) BITS_PER_SECOND_PER_PIXEL * size.width() * size.height();
    encoder = new H264Encoder(size, NOMINAL_FRAMES_PER_SECOND, rate, false);
    encoder.onTargetRate(rate);
    try (Scaler scaler = new Scaler()) {
      while (black.size() < 2) {
        encoder.onKeyFrameRequest();
        encoder.encode(scaler.black(size)).ifPresent(black::add);
      }
    }
  }

  void addTo(MediaFileWriter writer) {
    writer.addVideo(size, black.get(0));
  }

  void add(Picture picture, long timeMicros) {
    fillTo(timeMicros - LONGEST_PICTURE_MICROS / 10);
    blank();
    still = picture.keep();
    long earliestMicros = unwritten == null ? 0 : unwrittenMicros + SHORTEST_PICTURE_MICROS;
    show(Math.max(timeMicros, earliestMicros));
  }

  void blank() {
    if (still != null) {
      still.close();
      still = null;
    }
  }

  /** Repeats what is being shown, up to a time. */
  void fillTo(long timeMicros) {
    if (unwritten == null && timeMicros > LATEST_START_MICROS) {
      show(0);
    }
    while (unwritten != null && unwrittenMicros + LONGEST_PICTURE_MICROS <= timeMicros) {
      show(unwrittenMicros + LONGEST_PICTURE_MICROS);
    }
  }

  private void show(long timeMicros) {
    if (still == null) {
      Collections.swap(black, 0, 1);
      append(black.get(0), timeMicros);
      keyFrameDueMicros = 0;
      return;
    }
    if (timeMicros >= keyFrameDueMicros) {
      encoder.onKeyFrameRequest();
      keyFrameDueMicros = timeMicros + KEY_FRAME_EVERY_MICROS;
    }
    // The encoder skips a picture to hold its rate, and takes it when asked often enough.
    Optional<EncodedFrame> frame;
    do {
      frame = encoder.encode(still);
    } while (frame.isEmpty());
    append(frame.get(), timeMicros);
  }

  private void append(EncodedFrame frame, long timeMicros) {
    if (unwritten != null) {
      sink.write(unwritten, unwrittenMicros, timeMicros);
    }
    unwritten = frame;
    unwrittenMicros = timeMicros;
  }

  @Override
  public void close() {
    blank();
    encoder.close();
    if (unwritten != null) {
      sink.write(
          unwritten, unwrittenMicros, unwrittenMicros + 1_000_000 / NOMINAL_FRAMES_PER_SECOND);
    }
  }
}
