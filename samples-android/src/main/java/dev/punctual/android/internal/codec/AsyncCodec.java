package dev.punctual.android.internal.codec;

import android.media.Image;
import android.media.MediaCodec;
import android.media.MediaFormat;
import android.os.Bundle;
import android.os.Handler;
import android.view.Surface;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A running MediaCodec that never blocks and, once started, never throws: a failure closes it and
 * goes to its owner. It is used only on its handler's thread.
 */
public final class AsyncCodec extends MediaCodec.Callback {
  /** Gets the codec's output, on the handler's thread. */
  public interface Owner {
    /** The buffer is valid until this returns. Output to a surface does not come here. */
    default void onOutput(ByteBuffer data, MediaCodec.BufferInfo info) {}

    default void onOutputFormat(MediaFormat format) {}

    void onCodecFailed(String cause);
  }

  private static final int MAX_WAITING_INPUTS = 16;

  private record Input(ByteBuffer data, long presentationMicros) {}

  private final MediaCodec codec;
  private final Owner owner;
  private final boolean rendersToSurface;
  private final Queue<Integer> freeBuffers = new ArrayDeque<>();
  private final Queue<Input> waiting = new ArrayDeque<>();
  private boolean closed;

  private AsyncCodec(MediaCodec codec, Owner owner, boolean rendersToSurface) {
    this.codec = codec;
    this.owner = owner;
    this.rendersToSurface = rendersToSurface;
  }

  public static AsyncCodec encoder(MediaFormat format, Handler handler, Owner owner)
      throws IOException {
    return start(format, null, MediaCodec.CONFIGURE_FLAG_ENCODE, handler, owner);
  }

  public static AsyncCodec decoder(
      MediaFormat format, @Nullable Surface surface, Handler handler, Owner owner)
      throws IOException {
    return start(format, surface, 0, handler, owner);
  }

  private static AsyncCodec start(
      MediaFormat format, @Nullable Surface surface, int flags, Handler handler, Owner owner)
      throws IOException {
    String type = format.getString(MediaFormat.KEY_MIME);
    MediaCodec codec = null;
    try {
      codec =
          flags == MediaCodec.CONFIGURE_FLAG_ENCODE
              ? MediaCodec.createEncoderByType(type)
              : MediaCodec.createDecoderByType(type);
      AsyncCodec started = new AsyncCodec(codec, owner, surface != null);
      codec.setCallback(started, handler);
      codec.configure(format, surface, null, flags);
      codec.start();
      return started;
    } catch (IllegalArgumentException | IllegalStateException e) {
      if (codec != null) {
        codec.release();
      }
      throw new IOException("this device's codec for " + type + " did not start", e);
    }
  }

  /** Queues the bytes, or returns false if the codec has fallen too far behind. */
  public boolean offer(byte[] data, long presentationMicros) {
    if (closed || waiting.size() == MAX_WAITING_INPUTS) {
      return false;
    }
    waiting.add(new Input(ByteBuffer.wrap(data), presentationMicros));
    guarded(this::feed);
    return true;
  }

  /** Has {@code painter} fill a YUV picture. A busy codec skips it: a newer one will come. */
  public void offerPicture(Consumer<Image> painter, int sizeBytes, long presentationMicros) {
    Integer index = freeBuffers.poll();
    if (index != null) {
      guarded(
          () -> {
            painter.accept(Objects.requireNonNull(codec.getInputImage(index), "no input picture"));
            codec.queueInputBuffer(index, 0, sizeBytes, presentationMicros, 0);
          });
    }
  }

  public void setParameter(String key, int value) {
    Bundle parameters = new Bundle();
    parameters.putInt(key, value);
    guarded(() -> codec.setParameters(parameters));
  }

  public void close() {
    if (!closed) {
      closed = true;
      codec.release();
    }
  }

  @Override
  public void onInputBufferAvailable(MediaCodec source, int index) {
    freeBuffers.add(index);
    guarded(this::feed);
  }

  @Override
  public void onOutputBufferAvailable(MediaCodec source, int index, MediaCodec.BufferInfo info) {
    guarded(
        () -> {
          if (rendersToSurface) {
            // The playout buffer has done the timing, and the frame's own time is another clock's.
            codec.releaseOutputBuffer(index, System.nanoTime());
            return;
          }
          ByteBuffer data = codec.getOutputBuffer(index);
          if (data != null && info.size > 0) {
            owner.onOutput(data.limit(info.offset + info.size).position(info.offset), info);
          }
          if (!closed) {
            codec.releaseOutputBuffer(index, false);
          }
        });
  }

  @Override
  public void onOutputFormatChanged(MediaCodec source, MediaFormat format) {
    guarded(() -> owner.onOutputFormat(format));
  }

  @Override
  public void onError(MediaCodec source, MediaCodec.CodecException e) {
    fail(e);
  }

  private void feed() {
    while (!waiting.isEmpty() && !freeBuffers.isEmpty()) {
      Input input = waiting.remove();
      int index = freeBuffers.remove();
      int sizeBytes = input.data().remaining();
      Objects.requireNonNull(codec.getInputBuffer(index), "no input buffer").put(input.data());
      codec.queueInputBuffer(index, 0, sizeBytes, input.presentationMicros(), 0);
    }
  }

  /** Callbacks may still be queued after release, and any call may find the codec broken. */
  private void guarded(Runnable action) {
    try {
      if (!closed) {
        action.run();
      }
    } catch (RuntimeException e) {
      fail(e);
    }
  }

  private void fail(RuntimeException cause) {
    if (!closed) {
      close();
      owner.onCodecFailed("the codec failed (" + cause + ")");
    }
  }
}
