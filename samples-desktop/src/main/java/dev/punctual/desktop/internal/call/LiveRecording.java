package dev.punctual.desktop.internal.call;

import dev.punctual.cli.internal.BadInputException;
import dev.punctual.desktop.internal.codec.CodecException;
import dev.punctual.desktop.internal.play.Ending;
import dev.punctual.desktop.internal.play.Metronome;
import dev.punctual.desktop.internal.play.WorkerPool;
import dev.punctual.desktop.internal.record.Recorder;
import java.nio.file.Path;
import java.util.function.LongSupplier;

/**
 * The threads behind {@code --record}: one writes the file, and one has it saved as time passes.
 */
final class LiveRecording implements AutoCloseable {
  private static final int SAVES_PER_SECOND = 3;

  final Follower follower;
  private final WorkerPool writer = new WorkerPool(1);
  private final Recorder recorder;
  private final Metronome saving;

  LiveRecording(Path file, LongSupplier clockMicros, Ending ending) {
    try {
      recorder = new Recorder(file, writer, ending::fail);
    } catch (CodecException bad) {
      throw new BadInputException(bad);
    }
    follower = new Follower(recorder);
    saving =
        new Metronome(
            "saving",
            System.nanoTime(),
            SAVES_PER_SECOND,
            0,
            beat -> follower.save(clockMicros.getAsLong()),
            ending::fail);
  }

  @Override
  public void close() {
    saving.close();
    writer.close();
    recorder.close();
  }
}
