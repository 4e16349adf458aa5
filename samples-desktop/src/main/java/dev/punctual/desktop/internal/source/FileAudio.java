package dev.punctual.desktop.internal.source;

import dev.punctual.desktop.internal.codec.Opus;
import dev.punctual.media.TrackKind;
import java.nio.file.Path;
import java.util.Optional;

/** A file's sound, repeated. */
public final class FileAudio implements AudioSource {
  /** Frames whose times are off by less than this are played end to end, without a click. */
  private static final long SLACK_SAMPLES = Opus.SAMPLE_RATE_HERTZ / 20;

  private final Loop loop;
  private short[] chunk = new short[0];

  /** The position of the chunk's first sample since the start. */
  private long chunkStart;

  private FileAudio(Loop loop) {
    this.loop = loop;
  }

  /** Opens the sound; empty if the file has none. */
  public static Optional<AudioSource> open(Path file) {
    return Loop.open(file, TrackKind.AUDIO).map(FileAudio::new);
  }

  @Override
  public short[] frameAt(long timeMicros) {
    short[] frame = new short[Opus.FRAME_SAMPLES];
    long start = toSamples(timeMicros);
    for (int i = 0; i < frame.length; i++) {
      while (start + i >= chunkStart + chunk.length) {
        nextChunk();
      }
      frame[i] = start + i < chunkStart ? 0 : chunk[(int) (start + i - chunkStart)];
    }
    return frame;
  }

  private void nextChunk() {
    long end = chunkStart + chunk.length;
    long stamped = toSamples(loop.timeMicros());
    // Each pass starts on time, or sound that is a little short would creep ahead of the picture.
    chunkStart = !loop.startsPass() && Math.abs(stamped - end) < SLACK_SAMPLES ? end : stamped;
    chunk = loop.current().samples();
    loop.advance();
  }

  private static long toSamples(long micros) {
    return micros * Opus.SAMPLE_RATE_HERTZ / 1_000_000;
  }

  @Override
  public void close() {
    loop.close();
  }
}
