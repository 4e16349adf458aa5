package dev.punctual.desktop.internal.record;

import static java.util.Objects.requireNonNull;

import dev.punctual.desktop.internal.codec.CodecException;
import dev.punctual.desktop.internal.codec.MediaFileWriter;
import dev.punctual.desktop.internal.codec.Opus;
import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.codec.Size;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.jspecify.annotations.Nullable;

/**
 * One participant's sound and picture on their way into a file, on one thread. Sound is kept as it
 * came and laid end to end, with silence for what is missing. Times count from the file's start.
 */
final class Recording implements AutoCloseable {
  private static final byte[] SILENT_OPUS_FRAME = {(byte) 0xf8, (byte) 0xff, (byte) 0xfe};
  private static final Size PIPE_PICTURE = new Size(640, 360);

  private final Path file;
  private @Nullable MediaFileWriter writer;
  private @Nullable RecordedVideo video;
  private long soundEndMicros;

  Recording(Path file) {
    this.file = file;
  }

  /** There will be video of this size. Later sizes are fitted into the first. */
  void expectVideo(Size size) {
    if (video != null) {
      return;
    }
    video = new RecordedVideo(size, (frame, from, to) -> writer().writeVideo(frame, from, to));
    if (writer != null) {
      rewrite(writer);
    }
  }

  /** A file's streams are fixed at its start, so the sound so far is copied into a new one. */
  private void rewrite(MediaFileWriter soundOnly) {
    writer = null;
    soundOnly.close();
    try {
      String name = file.toString();
      Path folder = file.toAbsolutePath().getParent();
      Path sound = Files.createTempFile(folder, "sound-", name.substring(name.lastIndexOf('.')));
      Files.copy(file, sound, StandardCopyOption.REPLACE_EXISTING);
      boolean empty = soundEndMicros == 0;
      soundEndMicros = 0;
      if (!empty) {
        MediaFileWriter.readSound(sound, this::appendSound);
      }
      writer().flush();
      Files.delete(sound);
    } catch (IOException e) {
      throw new CodecException("cannot add the picture to " + file + ": " + e);
    }
  }

  private MediaFileWriter writer() {
    if (writer == null) {
      if (Files.exists(file) && !Files.isRegularFile(file)) {
        // What went into a pipe cannot be written again.
        expectVideo(PIPE_PICTURE);
      }
      writer = new MediaFileWriter(file);
      if (video != null) {
        video.addTo(writer);
      }
      writer.start();
    }
    return writer;
  }

  void addSound(byte[] frame, long timeMicros) {
    fillSoundTo(timeMicros);
    if (soundEndMicros - timeMicros < 3 * Opus.FRAME_MICROS) {
      appendSound(frame);
    }
  }

  private void fillSoundTo(long timeMicros) {
    while (timeMicros - soundEndMicros >= Opus.FRAME_MICROS) {
      appendSound(SILENT_OPUS_FRAME);
    }
  }

  private void appendSound(byte[] frame) {
    long fromMicros = soundEndMicros;
    soundEndMicros += Opus.durationMicros(frame);
    writer().writeAudio(frame, fromMicros, soundEndMicros);
    if (video != null) {
      // Players need the two streams side by side, however much is made up at once.
      video.fillTo(fromMicros - Recorder.LATEST_MICROS);
    }
  }

  void addPicture(Picture picture, long timeMicros) {
    fillSoundTo(timeMicros - Recorder.LATEST_MICROS);
    requireNonNull(video).add(picture, timeMicros);
  }

  /** Shows black in place of the last picture, until the next. */
  void blank() {
    if (video != null) {
      video.blank();
    }
  }

  /** Makes up for whatever did not come by this time. */
  void fillTo(long timeMicros) {
    fillSoundTo(timeMicros);
    if (video != null) {
      video.fillTo(timeMicros);
    }
  }

  void save() {
    writer().flush();
  }

  @Override
  public void close() {
    try {
      if (video != null) {
        video.close();
      }
    } finally {
      if (writer != null) {
        writer.close();
      }
    }
  }
}
