package dev.punctual.desktop.internal.record;

import dev.punctual.desktop.internal.codec.CodecException;
import dev.punctual.desktop.internal.codec.MediaFileWriter;
import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.codec.Size;
import java.nio.file.Path;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Saves one participant to a file, on an executor so that neither the encoder nor the disk holds up
 * the call. Any thread may call it. Times are on one clock, and close to the present.
 */
public final class Recorder implements AutoCloseable {
  /** A frame comes at most this long after its time. What is missing by then is made up. */
  static final long LATEST_MICROS = 700_000;

  private static final int MAX_WAITING_PICTURES = 15;
  private static final int MAX_WAITING_STEPS = 3_000;

  private final Executor executor;
  private final Consumer<CodecException> onFailure;
  private final Recording recording;
  private final AtomicInteger waitingPictures = new AtomicInteger();
  private final AtomicInteger waitingSteps = new AtomicInteger();
  private volatile @Nullable Long originMicros;
  private volatile boolean failed;

  /**
   * Prepares to record. The file is not touched until a frame comes.
   *
   * @param executor runs tasks one at a time and in order
   * @throws CodecException if the file's name stands for no format
   */
  public Recorder(Path file, Executor executor, Consumer<CodecException> onFailure) {
    MediaFileWriter.formatOf(file);
    this.executor = executor;
    this.onFailure = onFailure;
    recording = new Recording(file);
  }

  /** There will be pictures of up to this size. */
  public void expectVideo(Size size) {
    submit(() -> recording.expectVideo(size.within(size)), () -> {});
  }

  /** Adds an Opus frame. */
  public void addSound(byte[] frame, long timeMicros) {
    if (waitingSteps.get() < MAX_WAITING_STEPS) {
      submit(() -> recording.addSound(frame, sinceStart(timeMicros)), () -> {});
    }
  }

  /** Adds a picture, unless the encoder is too far behind. */
  public void addPicture(Picture picture, long timeMicros) {
    if (waitingPictures.get() < MAX_WAITING_PICTURES) {
      waitingPictures.incrementAndGet();
      Picture.Kept kept = picture.keep();
      submit(
          () -> recording.addPicture(kept, sinceStart(timeMicros)),
          () -> {
            kept.close();
            waitingPictures.decrementAndGet();
          });
    }
  }

  /** The picture has been turned off. */
  public void blank() {
    submit(recording::blank, () -> {});
  }

  /** Makes up for what should have come by now: with silence, and the last picture again. */
  public void fillTo(long nowMicros) {
    if (hasStarted() && waitingSteps.get() < MAX_WAITING_STEPS) {
      submit(() -> recording.fillTo(sinceStart(nowMicros - LATEST_MICROS)), () -> {});
    }
  }

  /** Puts all so far on the disk. */
  public void save() {
    if (hasStarted() && waitingSteps.get() < MAX_WAITING_STEPS) {
      submit(recording::save, () -> {});
    }
  }

  private long sinceStart(long timeMicros) {
    if (originMicros == null) {
      originMicros = timeMicros;
    }
    return Math.max(0, timeMicros - originMicros);
  }

  private void submit(Runnable step, Runnable always) {
    waitingSteps.incrementAndGet();
    executor.execute(
        () -> {
          try {
            if (!failed) {
              step.run();
            }
          } catch (CodecException e) {
            failed = true;
            onFailure.accept(e);
          } finally {
            always.run();
            waitingSteps.decrementAndGet();
          }
        });
  }

  public boolean hasStarted() {
    return originMicros != null;
  }

  public boolean hasFailed() {
    return failed;
  }

  /** Finishes the file. Call it once the executor has run all that it was given. */
  @Override
  public void close() {
    recording.close();
  }
}
