package dev.punctual.desktop.internal.call;

import dev.punctual.cli.internal.BadInputException;
import dev.punctual.desktop.internal.codec.CodecException;
import dev.punctual.desktop.internal.codec.Size;
import dev.punctual.desktop.internal.source.AudioSource;
import dev.punctual.desktop.internal.source.Camera;
import dev.punctual.desktop.internal.source.FileAudio;
import dev.punctual.desktop.internal.source.FileVideo;
import dev.punctual.desktop.internal.source.Microphone;
import dev.punctual.desktop.internal.source.TestPattern;
import dev.punctual.desktop.internal.source.TestTone;
import dev.punctual.desktop.internal.source.VideoSource;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Chooses what a call sends. */
final class SourceOptions {
  @Option(
      names = "--input",
      paramLabel = "FILE",
      description = "Send this media file's video and sound, over and over.")
  @Nullable Path input;

  @Option(
      names = "--camera",
      paramLabel = "DEVICE",
      description =
          "Send this camera (a path on Linux, a name elsewhere) and the default microphone. With a"
              + " window, the default is the first camera, if there is one.")
  @Nullable String camera;

  @Option(
      names = "--test-pattern",
      description = "Send a pattern and a beep. This is the default without a camera or a window.")
  boolean testPattern;

  Sources open(Size box, String name, boolean headless, Consumer<String> notes) {
    if ((input != null ? 1 : 0) + (camera != null ? 1 : 0) + (testPattern ? 1 : 0) > 1) {
      throw new BadInputException("give only one of --input, --camera and --test-pattern");
    }
    try {
      if (input != null) {
        return openFile(input, box);
      }
      if (camera != null) {
        return withMicrophone(Camera.open(camera, box), notes);
      }
    } catch (CodecException bad) {
      throw new BadInputException(bad);
    }
    if (testPattern || headless) {
      return new Sources(Optional.of(new TestPattern(box, name)), Optional.of(new TestTone(name)));
    }
    return openDevicesOrPattern(box, name, notes);
  }

  private static Sources openFile(Path file, Size box) {
    if (!Files.exists(file)) {
      throw new BadInputException("cannot read " + file + ": there is no such file");
    }
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      throw new BadInputException("cannot read " + file + ": it is not a readable, regular file");
    }
    Sources sources = new Sources(FileVideo.open(file, box), FileAudio.open(file));
    if (sources.video().isEmpty() && sources.audio().isEmpty()) {
      throw new BadInputException(file + " is not a media file: it has no video or sound");
    }
    return sources;
  }

  private static Sources openDevicesOrPattern(Size box, String name, Consumer<String> notes) {
    try {
      Optional<String> device = Camera.defaultDevice();
      if (device.isPresent()) {
        return withMicrophone(Camera.open(device.get(), box), notes);
      }
      notes.accept("no camera was found; sending a test pattern");
    } catch (CodecException e) {
      notes.accept(e.getMessage() + "; sending a test pattern");
    }
    return new Sources(
        Optional.of(new TestPattern(box, name)),
        Microphone.open().or(() -> Optional.of(new TestTone(name))));
  }

  private static Sources withMicrophone(VideoSource video, Consumer<String> notes) {
    Optional<AudioSource> microphone = Microphone.open();
    if (microphone.isEmpty()) {
      notes.accept("no microphone was found; sending no sound");
    }
    return new Sources(Optional.of(video), microphone);
  }
}
