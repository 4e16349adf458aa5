package dev.punctual.android.internal.audio;

import static dev.punctual.android.internal.codec.CallFormat.AUDIO_FRAME_MICROS;
import static dev.punctual.android.internal.codec.CallFormat.SAMPLE_RATE_HERTZ;

import android.media.AudioFormat;
import android.media.AudioTrack;
import android.media.MediaCodec;
import android.media.MediaFormat;
import android.os.Build;
import android.os.Handler;
import dev.punctual.android.internal.codec.AsyncCodec;
import dev.punctual.android.internal.codec.CallFormat;
import dev.punctual.media.Codec;
import dev.punctual.media.FrameListener;
import dev.punctual.media.ReceivedFrame;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decodes one participant's Opus and plays it, on its handler's thread. Android does the mixing.
 */
public final class AudioPlayer implements FrameListener, AsyncCodec.Owner {
  private static final int SAMPLES_PER_MILLI = SAMPLE_RATE_HERTZ / 1000;

  /** The SDK absorbs the network's jitter; this covers only the decoder's. */
  private static final int START_MILLIS = 40;

  /** Sound past this is dropped, which bounds the delay when the sender's clock runs fast. */
  private static final int BUFFER_MILLIS = 160;

  /** Before Android 12 a track starts only once its buffer is full, so that is kept small. */
  private static final int OLD_ANDROID_BUFFER_MILLIS = 80;

  /** A phone has only a few dozen tracks and decoders, and a room may have a hundred voices. */
  private static final long RELEASE_AFTER_SILENT_MILLIS = 2_000;

  private static final int MAX_CONCEALED_FRAMES = 5;
  private static final int MAX_FAILURES_IN_A_ROW = 3;
  private static final int FRAME_COUNT_BITS = 0b11;

  private final Codec format;
  private final Handler handler;
  private final BooleanSupplier audible;
  private final Consumer<String> onProblem;
  private final Runnable release = this::release;
  private @Nullable AsyncCodec codec;
  private @Nullable AudioTrack speaker;
  private byte @Nullable [] lostPacket;
  private long decodedMicros;
  private int failuresInARow;

  /** It drops what comes while {@code audible} is false. */
  public AudioPlayer(
      Codec format, Handler handler, BooleanSupplier audible, Consumer<String> onProblem) {
    this.format = format;
    this.handler = handler;
    this.audible = audible;
    this.onProblem = onProblem;
  }

  @Override
  public void onFrame(ReceivedFrame frame) {
    byte[] packet = frame.data();
    if (packet.length > 0) {
      handler.post(() -> decode(packet));
    }
  }

  @Override
  public void onGap(long durationMicros) {
    long frames = (durationMicros + AUDIO_FRAME_MICROS / 2) / AUDIO_FRAME_MICROS;
    handler.post(
        () -> {
          for (int i = 0; i < Math.min(frames, MAX_CONCEALED_FRAMES) && lostPacket != null; i++) {
            decode(lostPacket);
          }
        });
  }

  @Override
  public void onEnded() {
    handler.post(this::release); // Not the delayed one, which a frame still queued would withdraw.
  }

  @Override
  public void onOutput(ByteBuffer samples, MediaCodec.BufferInfo info) {
    if (speaker != null && speaker.write(samples, info.size, AudioTrack.WRITE_NON_BLOCKING) < 0) {
      onCodecFailed("the device stopped playing");
    } else {
      failuresInARow = 0;
    }
  }

  @Override
  public void onCodecFailed(String cause) {
    release();
    if (++failuresInARow == MAX_FAILURES_IN_A_ROW) {
      onProblem.accept(cause);
    }
  }

  private void decode(byte[] packet) {
    if (!audible.getAsBoolean()) {
      release();
      return;
    }
    handler.removeCallbacks(release);
    handler.postDelayed(release, RELEASE_AFTER_SILENT_MILLIS);
    if (codec == null && failuresInARow < MAX_FAILURES_IN_A_ROW) {
      start();
    }
    // A packet that is only a table of contents has an empty frame, which Opus conceals (RFC 6716).
    lostPacket = new byte[] {(byte) (packet[0] & ~FRAME_COUNT_BITS)};
    if (codec != null && codec.offer(packet, decodedMicros)) {
      decodedMicros += AUDIO_FRAME_MICROS;
    }
  }

  private void start() {
    MediaFormat opus =
        MediaFormat.createAudioFormat(
            MediaFormat.MIMETYPE_AUDIO_OPUS, SAMPLE_RATE_HERTZ, format.channels());
    byte[] head = format.configuration();
    opus.setByteBuffer(
        "csd-0", ByteBuffer.wrap(head.length > 0 ? head : CallFormat.opusHead(format.channels())));
    // The decoder insists on a pre-skip and a seek pre-roll. A live stream needs neither.
    opus.setByteBuffer("csd-1", ByteBuffer.allocate(Long.BYTES));
    opus.setByteBuffer("csd-2", ByteBuffer.allocate(Long.BYTES));
    try {
      speaker = openSpeaker(format.channels());
      if (Build.VERSION.SDK_INT >= Build.VERSION_CODES.S) {
        speaker.setStartThresholdInFrames(START_MILLIS * SAMPLES_PER_MILLI);
      } else {
        speaker.setBufferSizeInFrames(OLD_ANDROID_BUFFER_MILLIS * SAMPLES_PER_MILLI);
      }
      speaker.play();
      codec = AsyncCodec.decoder(opus, null, handler, this);
    } catch (IOException
        | IllegalArgumentException
        | IllegalStateException
        | UnsupportedOperationException e) {
      onCodecFailed(String.valueOf(e.getMessage()));
    }
  }

  private static AudioTrack openSpeaker(int channels) {
    return new AudioTrack.Builder()
        .setAudioAttributes(AudioRoute.VOICE)
        .setAudioFormat(
            new AudioFormat.Builder()
                .setSampleRate(SAMPLE_RATE_HERTZ)
                .setChannelMask(
                    channels == 1 ? AudioFormat.CHANNEL_OUT_MONO : AudioFormat.CHANNEL_OUT_STEREO)
                .setEncoding(AudioFormat.ENCODING_PCM_16BIT)
                .build())
        .setBufferSizeInBytes(BUFFER_MILLIS * SAMPLES_PER_MILLI * channels * Short.BYTES)
        .setPerformanceMode(AudioTrack.PERFORMANCE_MODE_LOW_LATENCY)
        .build();
  }

  private void release() {
    if (codec != null) {
      codec.close();
    }
    if (speaker != null) {
      speaker.release();
    }
    codec = null;
    speaker = null;
  }
}
