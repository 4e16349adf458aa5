package dev.punctual.desktop.internal.play;

import dev.punctual.desktop.internal.codec.CodecException;
import dev.punctual.desktop.internal.codec.H264Decoder;
import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.codec.Size;
import dev.punctual.media.FrameListener;
import dev.punctual.media.FrameType;
import dev.punctual.media.IncomingTrack;
import dev.punctual.media.ReceivedFrame;
import java.util.ArrayDeque;
import java.util.concurrent.Executor;
import java.util.function.LongUnaryOperator;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** Decodes an H.264 track off the session's thread, and recovers with a key frame if it must. */
public final class VideoPlayer implements FrameListener {
  /** A decoder this far behind gives up on its backlog. */
  private static final int MAX_WAITING_FRAMES = 60;

  /**
   * What has been decoded so far.
   *
   * @param spanMicros from the first picture's time to the last one's
   */
  public record Progress(long pictures, long spanMicros, Size size, long errors) {
    /** Before the first picture. */
    public static final Progress NONE = new Progress(0, 0, new Size(0, 0), 0);

    public double framesPerSecond() {
      return spanMicros <= 0 ? 0 : (pictures - 1) * 1e6 / spanMicros;
    }
  }

  private record Waiting(ReceivedFrame frame, long timeMicros) {}

  private final IncomingTrack track;
  private final LongUnaryOperator timeOf;
  private final Executor executor;
  private final ObjLongConsumer<Picture> sink;
  private final H264Decoder decoder = new H264Decoder();
  private final ArrayDeque<Waiting> waiting = new ArrayDeque<>();
  private boolean decoding;
  private boolean awaitsKeyFrame;
  private boolean ended;
  private long firstMicros;
  private volatile Progress progress = Progress.NONE;

  /**
   * Starts a decoder.
   *
   * @param timeOf turns each presentation time, as its frame comes, into the time to give the sink
   * @param sink gets each picture on the executor, one at a time
   */
  public VideoPlayer(
      IncomingTrack track,
      Executor executor,
      LongUnaryOperator timeOf,
      ObjLongConsumer<Picture> sink) {
    this.timeOf = timeOf;
    this.track = track;
    this.executor = executor;
    this.sink = sink;
  }

  public Progress progress() {
    return progress;
  }

  @Override
  public synchronized void onFrame(ReceivedFrame frame) {
    if (waiting.size() == MAX_WAITING_FRAMES) {
      restart();
    }
    awaitsKeyFrame &= frame.type() != FrameType.KEY;
    if (!awaitsKeyFrame) {
      waiting.add(new Waiting(frame, timeOf.applyAsLong(frame.presentationMicros())));
      wake();
    }
  }

  @Override
  public synchronized void onEnded() {
    ended = true;
    wake();
  }

  private void wake() {
    if (!decoding) {
      decoding = true;
      executor.execute(this::decodeWaiting);
    }
  }

  private synchronized void restart() {
    waiting.clear();
    awaitsKeyFrame = true;
    track.requestKeyFrame();
  }

  private void decodeWaiting() {
    for (Waiting due = next(); due != null; due = next()) {
      long timeMicros = due.timeMicros();
      try {
        decoder.decode(due.frame().data()).ifPresent(picture -> show(picture, timeMicros));
      } catch (CodecException e) {
        Progress last = progress;
        progress = new Progress(last.pictures, last.spanMicros, last.size, last.errors + 1);
        restart();
      }
    }
  }

  private synchronized @Nullable Waiting next() {
    decoding = !waiting.isEmpty();
    if (!decoding && ended) {
      decoder.close();
    }
    return waiting.poll();
  }

  private void show(Picture picture, long timeMicros) {
    Progress last = progress;
    if (last.pictures == 0) {
      firstMicros = timeMicros;
    }
    Size size = new Size(picture.width(), picture.height());
    progress = new Progress(last.pictures + 1, timeMicros - firstMicros, size, last.errors);
    sink.accept(picture, timeMicros);
  }
}
