package dev.punctual.desktop.internal.call;

import dev.punctual.desktop.internal.codec.Opus;
import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.codec.Scaler;
import dev.punctual.desktop.internal.codec.Size;
import dev.punctual.desktop.internal.codec.StreamReader;
import dev.punctual.media.TrackKind;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** What a media file holds, found by decoding all of it. */
record Playback(
    TreeMap<Long, Shot> pictures, TreeMap<Long, Integer> peaks, long samples, int errors) {
  /** A picture's size, and how bright its middle and its left edge are, from 0 to 255. */
  record Shot(Size size, int dial, int edge) {}

  static Playback of(Path file) {
    TreeMap<Long, Shot> pictures = new TreeMap<>();
    TreeMap<Long, Integer> peaks = new TreeMap<>();
    long samples = 0;
    int errors = 0;
    for (TrackKind kind : List.of(TrackKind.VIDEO, TrackKind.AUDIO)) {
      try (StreamReader reader = StreamReader.openFile(file, kind).orElse(null);
          Scaler scaler = new Scaler()) {
        while (reader != null && reader.next()) {
          if (kind == TrackKind.AUDIO) {
            short[] sound = reader.samples();
            samples += sound.length;
            peaks.put(
                reader.timeMicros(),
                IntStream.range(0, sound.length).map(i -> sound[i]).max().orElse(0));
          } else {
            pictures.put(reader.timeMicros(), shot(reader.picture(), scaler));
          }
        }
        errors += reader == null ? 0 : reader.errors();
      }
    }
    return new Playback(pictures, peaks, samples, errors);
  }

  static Shot shot(Picture picture, Scaler scaler) {
    BufferedImage image = new BufferedImage(128, 72, BufferedImage.TYPE_INT_RGB);
    scaler.toImage(picture, image);
    return new Shot(picture.displaySize(), image.getRGB(56, 22) & 0xff, image.getRGB(4, 66) & 0xff);
  }

  List<Size> sizes() {
    return pictures.values().stream().map(Shot::size).distinct().toList();
  }

  double seconds() {
    return (double) samples / Opus.SAMPLE_RATE_HERTZ;
  }

  Shot at(double second) {
    return pictures.floorEntry(Math.round(second * 1e6)).getValue();
  }

  int peak(double fromSecond, double toSecond) {
    return Collections.max(
        peaks.subMap(Math.round(fromSecond * 1e6), Math.round(toSecond * 1e6)).values());
  }
}
