package dev.punctual.desktop.internal.source;

import dev.punctual.desktop.internal.codec.CodecException;
import dev.punctual.desktop.internal.codec.StreamReader;
import dev.punctual.media.TrackKind;
import java.nio.file.Path;
import java.util.Optional;

/** One stream of a file, repeated. Each pass lasts as long as the file, so streams stay in step. */
final class Loop implements AutoCloseable {
  /** A still picture, or a blip, is not reopened more often than this. */
  private static final long SHORTEST_PASS_MICROS = 500_000;

  private final Path file;
  private final TrackKind kind;
  private StreamReader reader;
  private long passStartMicros;
  private boolean startsPass = true;

  private Loop(Path file, TrackKind kind, StreamReader reader) {
    this.file = file;
    this.kind = kind;
    this.reader = reader;
  }

  /** Opens a stream at its first frame; empty if the file has none of this kind. */
  static Optional<Loop> open(Path file, TrackKind kind) {
    return openAtFirstFrame(file, kind).map(reader -> new Loop(file, kind, reader));
  }

  private static Optional<StreamReader> openAtFirstFrame(Path file, TrackKind kind) {
    Optional<StreamReader> reader = StreamReader.openFile(file, kind);
    if (reader.isPresent() && !reader.get().next()) {
      reader.get().close();
      throw new CodecException(file + " is damaged, or is not a media file: nothing in it decodes");
    }
    return reader;
  }

  /** The reader, at the current frame. */
  StreamReader current() {
    return reader;
  }

  /** The current frame's time since the first pass began. */
  long timeMicros() {
    return passStartMicros + reader.timeMicros();
  }

  /** True at the file's first frame. */
  boolean startsPass() {
    return startsPass;
  }

  void advance() {
    startsPass = !reader.next();
    if (!startsPass) {
      return;
    }
    passStartMicros += Math.max(reader.lengthMicros(), SHORTEST_PASS_MICROS);
    StreamReader reopened =
        openAtFirstFrame(file, kind).orElseThrow(() -> new CodecException(file + " has changed"));
    reader.close();
    reader = reopened;
  }

  @Override
  public void close() {
    reader.close();
  }
}
