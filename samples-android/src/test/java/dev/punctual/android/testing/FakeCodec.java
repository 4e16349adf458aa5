package dev.punctual.android.testing;

import android.media.Image;
import android.media.MediaCodec;
import android.media.MediaCrypto;
import android.media.MediaFormat;
import android.os.Build;
import android.os.Bundle;
import android.os.Handler;
import android.view.Surface;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Predicate;
import org.robolectric.annotation.Implementation;
import org.robolectric.annotation.Implements;
import org.robolectric.annotation.RealObject;

/**
 * Stands in for MediaCodec's native half, with one input buffer. It notes what it is told, and
 * leaves the coding to a {@link Work}. Like Android, it has no Opus encoder before version 10.
 */
@Implements(MediaCodec.class)
public class FakeCodec {
  /** Turns one input into any number of calls to {@link #emit}. */
  public interface Work {
    void take(byte[] input, long timeMicros);

    default void close() {}
  }

  public static final byte[] PARAMETER_SETS = hex("000000016742c01f" + "0000000168ce3c80");
  public static final byte[] KEY_FRAME = hex("00000001658884");
  public static final byte[] WHOLE_KEY_FRAME =
      ByteBuffer.allocate(PARAMETER_SETS.length + KEY_FRAME.length)
          .put(PARAMETER_SETS)
          .put(KEY_FRAME)
          .array();
  public static final byte[] DELTA_FRAME = hex("00000001419a02");

  /** Every codec that was started. */
  public static final List<FakeCodec> STARTED = new CopyOnWriteArrayList<>();

  /** Formats that {@code configure} throws at, and those that fail only at their first input. */
  public static volatile Predicate<MediaFormat> refuses;

  public static volatile Predicate<MediaFormat> failsLater;
  public static volatile Function<FakeCodec, Work> works;

  /** Output does not start at the beginning of its buffer. */
  private static final int OUTPUT_OFFSET = 5;

  public final List<byte[]> inputs = new CopyOnWriteArrayList<>();
  public volatile MediaFormat format;
  public volatile Surface surface;
  public volatile int bitsPerSecond;
  public volatile int framesRendered;
  public volatile boolean released;
  public volatile boolean broken;

  boolean encodes;
  boolean keyFrameWanted = true;
  FakePicture picture;

  @RealObject private MediaCodec codec;
  private final ByteBuffer input = ByteBuffer.allocate(1 << 20);
  private final Queue<ByteBuffer> outputs = new ArrayDeque<>();
  private MediaCodec.Callback callback;
  private Handler handler;
  private Work work;

  public static void reset() {
    STARTED.clear();
    refuses = format -> false;
    failsLater = format -> false;
    works = FakeCodec::pretend;
  }

  public static List<FakeCodec> running(String type, boolean encodes) {
    return STARTED.stream()
        .filter(c -> !c.released && c.encodes == encodes && c.type().equals(type))
        .toList();
  }

  public boolean encodesVideo() {
    return encodes && type().equals(MediaFormat.MIMETYPE_VIDEO_AVC);
  }

  String type() {
    return format.getString(MediaFormat.KEY_MIME);
  }

  void emit(byte[] bytes, long timeMicros, int flags) {
    MediaCodec.BufferInfo info = new MediaCodec.BufferInfo();
    info.set(OUTPUT_OFFSET, bytes.length, timeMicros, flags);
    ByteBuffer output = ByteBuffer.allocate(2 * OUTPUT_OFFSET + bytes.length);
    outputs.add(output.put(OUTPUT_OFFSET, bytes));
    handler.post(() -> callback.onOutputBufferAvailable(codec, 0, info));
  }

  void emitFormat(MediaFormat output) {
    handler.post(() -> callback.onOutputFormatChanged(codec, output));
  }

  @Implementation
  protected void __constructor__(String name, boolean nameIsType, boolean encoder) {
    if (encoder
        && name.equals(MediaFormat.MIMETYPE_AUDIO_OPUS)
        && Build.VERSION.SDK_INT < Build.VERSION_CODES.Q) {
      throw new IllegalArgumentException("Failed to initialize audio/opus, error 0xfffffffe");
    }
  }

  @Implementation
  protected void setCallback(MediaCodec.Callback callback, Handler handler) {
    this.callback = callback;
    this.handler = handler;
  }

  @Implementation
  protected void configure(MediaFormat format, Surface surface, MediaCrypto crypto, int flags) {
    if (refuses.test(format)) {
      throw new IllegalArgumentException("unsupported format");
    }
    this.format = format;
    this.surface = surface;
    broken = failsLater.test(format);
    encodes = flags == MediaCodec.CONFIGURE_FLAG_ENCODE;
    bitsPerSecond = encodes ? format.getInteger(MediaFormat.KEY_BIT_RATE) : 0;
  }

  @Implementation
  protected void start() {
    work = works.apply(this);
    STARTED.add(this);
    handler.post(() -> callback.onInputBufferAvailable(codec, 0));
  }

  @Implementation
  protected ByteBuffer getInputBuffer(int index) {
    return input.clear();
  }

  @Implementation
  protected Image getInputImage(int index) {
    picture =
        new FakePicture(
            format.getInteger(MediaFormat.KEY_WIDTH), format.getInteger(MediaFormat.KEY_HEIGHT));
    return picture;
  }

  @Implementation
  protected void queueInputBuffer(int index, int offset, int size, long timeMicros, int flags) {
    if (released || broken) {
      throw new IllegalStateException("the codec is in the wrong state");
    }
    byte[] bytes = Arrays.copyOfRange(input.array(), offset, picture == null ? offset + size : 0);
    inputs.add(bytes);
    work.take(bytes, timeMicros);
    handler.post(() -> callback.onInputBufferAvailable(codec, 0));
  }

  @Implementation
  protected ByteBuffer getOutputBuffer(int index) {
    return outputs.element();
  }

  /** The buffer is the codec's again, so whoever kept it finds it changed. */
  @Implementation
  protected void releaseOutputBuffer(int index, boolean render) {
    Arrays.fill(outputs.remove().array(), (byte) 0);
  }

  @Implementation
  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the codec's thread writes it.
  protected void releaseOutputBuffer(int index, long renderAtNanos) {
    outputs.remove();
    framesRendered++;
  }

  @Implementation
  protected void setParameters(Bundle parameters) {
    bitsPerSecond = parameters.getInt(MediaCodec.PARAMETER_KEY_VIDEO_BITRATE, bitsPerSecond);
    keyFrameWanted |= parameters.containsKey(MediaCodec.PARAMETER_KEY_REQUEST_SYNC_FRAME);
  }

  @Implementation
  protected void release() {
    if (work != null) {
      work.close();
    }
    released = true;
  }

  /** Decoders copy. Encoders give their configuration once, as real ones do, and then few bytes. */
  private Work pretend() {
    emitFormat(format);
    if (!encodes) {
      return (bytes, timeMicros) -> emit(bytes, timeMicros, 0);
    }
    emit(PARAMETER_SETS, 0, MediaCodec.BUFFER_FLAG_CODEC_CONFIG);
    if (type().equals(MediaFormat.MIMETYPE_AUDIO_OPUS)) {
      return (bytes, timeMicros) -> emit(Arrays.copyOf(bytes, 60), timeMicros, 0);
    }
    return (bytes, timeMicros) -> {
      int flags = keyFrameWanted ? MediaCodec.BUFFER_FLAG_KEY_FRAME : 0;
      emit(keyFrameWanted ? KEY_FRAME : DELTA_FRAME, timeMicros, flags);
      keyFrameWanted = false;
    };
  }

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits);
  }
}
