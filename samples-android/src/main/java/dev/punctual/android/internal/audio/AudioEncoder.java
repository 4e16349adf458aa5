package dev.punctual.android.internal.audio;

import static dev.punctual.android.internal.codec.CallFormat.AUDIO_BITS_PER_SECOND;
import static dev.punctual.android.internal.codec.CallFormat.AUDIO_FRAME_MICROS;
import static dev.punctual.android.internal.codec.CallFormat.SAMPLE_RATE_HERTZ;

import android.media.MediaCodec;
import android.media.MediaFormat;
import android.os.Handler;
import dev.punctual.android.internal.codec.AsyncCodec;
import io.github.jaredmdobson.concentus.OpusApplication;
import io.github.jaredmdobson.concentus.OpusEncoder;
import io.github.jaredmdobson.concentus.OpusException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Encodes sound as Opus, on its handler's thread. Any thread may call it.
 *
 * <p>Android has an encoder from version 10. Without one, or once that has failed, it encodes in
 * Java, which takes more of the battery.
 */
public final class AudioEncoder implements AsyncCodec.Owner {
  /** How far the count of samples may stray from the clock before it is set right. */
  private static final long MAX_DRIFT_MICROS = 100_000;

  private static final int MAX_PACKET_BYTES = 1275;

  /** Of 10. The phones that lack an encoder are the slow ones. */
  private static final int JAVA_COMPLEXITY = 3;

  private final Handler handler;
  private final ObjLongConsumer<ByteBuffer> sink;
  private final Consumer<String> onProblem;
  private final byte[] packet = new byte[MAX_PACKET_BYTES];
  private @Nullable AsyncCodec platform;
  private @Nullable OpusEncoder java;
  private boolean platformFailed;
  private boolean closed;
  private long encodedMicros;
  private long originMicros;

  public AudioEncoder(
      Handler handler, ObjLongConsumer<ByteBuffer> sink, Consumer<String> onProblem) {
    this.handler = handler;
    this.sink = sink;
    this.onProblem = onProblem;
  }

  /** The root mean square of the samples, from 0 to 1. */
  public static double level(short[] samples) {
    double sum = 0;
    for (short sample : samples) {
      sum += (double) sample * sample;
    }
    return Math.sqrt(sum / samples.length) / -Short.MIN_VALUE;
  }

  /** Takes one frame, and keeps the array. */
  public void encode(short[] samples, long capturedMicros) {
    handler.post(() -> encodeNow(samples, capturedMicros));
  }

  public void close() {
    handler.post(
        () -> {
          closed = true;
          if (platform != null) {
            platform.close();
          }
        });
  }

  @Override
  public void onOutput(ByteBuffer output, MediaCodec.BufferInfo info) {
    if ((info.flags & MediaCodec.BUFFER_FLAG_CODEC_CONFIG) == 0) {
      sink.accept(output, originMicros + info.presentationTimeUs);
    }
  }

  @Override
  public void onCodecFailed(String cause) {
    platform = null;
    platformFailed = true;
  }

  private void encodeNow(short[] samples, long capturedMicros) {
    if (closed) {
      return;
    }
    // Android's encoder counts samples and ignores jumps in time, so those are kept in the origin.
    if (encodedMicros == 0
        || Math.abs(originMicros + encodedMicros - capturedMicros) > MAX_DRIFT_MICROS) {
      originMicros = capturedMicros - encodedMicros;
    }
    if (platform == null && !platformFailed) {
      startPlatformEncoder();
    }
    if (platform == null) {
      encodeInJava(samples);
    } else if (!platform.offer(bytesOf(samples), encodedMicros)) {
      return;
    }
    encodedMicros += AUDIO_FRAME_MICROS;
  }

  private void startPlatformEncoder() {
    MediaFormat format =
        MediaFormat.createAudioFormat(MediaFormat.MIMETYPE_AUDIO_OPUS, SAMPLE_RATE_HERTZ, 1);
    format.setInteger(MediaFormat.KEY_BIT_RATE, AUDIO_BITS_PER_SECOND);
    try {
      platform = AsyncCodec.encoder(format, handler, this);
    } catch (IOException e) {
      platformFailed = true;
    }
  }

  private void encodeInJava(short[] samples) {
    int sizeBytes;
    try {
      if (java == null) {
        java = new OpusEncoder(SAMPLE_RATE_HERTZ, 1, OpusApplication.OPUS_APPLICATION_VOIP);
        java.setBitrate(AUDIO_BITS_PER_SECOND);
        java.setComplexity(JAVA_COMPLEXITY);
      }
      sizeBytes = java.encode(samples, 0, samples.length, packet, 0, packet.length);
    } catch (OpusException e) {
      java = null;
      onProblem.accept("its sound cannot be encoded (" + e.getMessage() + ")");
      return;
    }
    sink.accept(ByteBuffer.wrap(packet, 0, sizeBytes), originMicros + encodedMicros);
  }

  private static byte[] bytesOf(short[] samples) {
    ByteBuffer bytes = ByteBuffer.allocate(samples.length * Short.BYTES);
    bytes.order(ByteOrder.nativeOrder()).asShortBuffer().put(samples);
    return bytes.array();
  }
}
