package dev.punctual.desktop.internal.source;

import dev.punctual.desktop.internal.codec.Framing;
import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.codec.PictureFilter;
import dev.punctual.desktop.internal.codec.Size;
import dev.punctual.media.TrackKind;
import java.nio.file.Path;
import java.util.Optional;

/** A file's video, as it is meant to look, repeated. */
public final class FileVideo implements VideoSource {
  private final Loop loop;
  private final PictureFilter filter;
  private final Size size;
  private Picture shown;

  private FileVideo(Loop loop, Size box) {
    this.loop = loop;
    filter = new PictureFilter(box);
    shown = filter.apply(loop.current().picture(), loop.current().framing());
    size = shown.displaySize();
  }

  /** Opens the video, scaled down to fit the box; empty if the file has none. */
  public static Optional<VideoSource> open(Path file, Size box) {
    return Loop.open(file, TrackKind.VIDEO).map(loop -> new FileVideo(loop, box));
  }

  @Override
  public Size size() {
    return size;
  }

  @Override
  public Picture pictureAt(long timeMicros) {
    // Rounding in the file's times must not make a frame miss its turn.
    long dueMicros = timeMicros + 2_000;
    while (loop.timeMicros() <= dueMicros) {
      try (Picture.Kept stored = loop.current().picture().keep()) {
        Framing framing = loop.current().framing();
        loop.advance();
        if (loop.timeMicros() > dueMicros) {
          shown = filter.apply(stored, framing);
        }
      }
    }
    return shown;
  }

  @Override
  public void close() {
    loop.close();
    filter.close();
  }
}
