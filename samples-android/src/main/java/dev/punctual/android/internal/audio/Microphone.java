package dev.punctual.android.internal.audio;

import static dev.punctual.android.internal.codec.CallFormat.AUDIO_FRAME_MICROS;
import static dev.punctual.android.internal.codec.CallFormat.AUDIO_FRAME_SAMPLES;
import static dev.punctual.android.internal.codec.CallFormat.SAMPLE_RATE_HERTZ;

import android.media.AudioFormat;
import android.media.AudioRecord;
import android.media.MediaRecorder;
import android.media.audiofx.AcousticEchoCanceler;
import android.media.audiofx.AudioEffect;
import android.media.audiofx.NoiseSuppressor;
import android.os.Handler;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Records with the platform's echo canceller. It keeps its handler's thread waiting for sound, so
 * give it one of its own. Any thread may call it.
 */
public final class Microphone {
  private static final int BUFFER_FRAMES = 8;

  private final Handler handler;
  private final ObjLongConsumer<short[]> sink;
  private final Consumer<String> onProblem;
  private final Runnable readFrame = this::readFrame;
  private final List<AudioEffect> effects = new ArrayList<>();
  private @Nullable AudioRecord recorder;

  /** The sink gets each frame with its time on the clock of {@link System#nanoTime}. */
  public Microphone(Handler handler, ObjLongConsumer<short[]> sink, Consumer<String> onProblem) {
    this.handler = handler;
    this.sink = sink;
    this.onProblem = onProblem;
  }

  /** While it is off, the device is free for others and Android's indicator is dark. */
  public void setOn(boolean on) {
    handler.post(on ? this::open : this::close);
  }

  private void open() {
    if (recorder != null) {
      return;
    }
    try {
      recorder = newRecorder();
      int session = recorder.getAudioSessionId();
      enable(
          () -> AcousticEchoCanceler.isAvailable() ? AcousticEchoCanceler.create(session) : null);
      enable(() -> NoiseSuppressor.isAvailable() ? NoiseSuppressor.create(session) : null);
      recorder.startRecording();
      handler.post(readFrame);
    } catch (IllegalStateException | UnsupportedOperationException | SecurityException e) {
      fail("the device cannot record (" + e.getMessage() + ")");
    }
  }

  /** The source asks for these effects, but some devices leave them off until told. */
  private void enable(Supplier<@Nullable AudioEffect> newEffect) {
    AudioEffect effect = newEffect.get();
    if (effect != null) {
      effects.add(effect);
      effect.setEnabled(true);
    }
  }

  private void readFrame() {
    short[] samples = new short[AUDIO_FRAME_SAMPLES];
    if (recorder != null && recorder.read(samples, 0, samples.length) == samples.length) {
      sink.accept(samples, System.nanoTime() / 1000 - AUDIO_FRAME_MICROS);
      handler.post(readFrame);
    } else {
      fail("the device stopped recording");
    }
  }

  private void fail(String cause) {
    close();
    onProblem.accept(cause);
  }

  private void close() {
    handler.removeCallbacks(readFrame);
    effects.forEach(AudioEffect::release);
    effects.clear();
    if (recorder != null) {
      recorder.release();
    }
    recorder = null;
  }

  private static AudioRecord newRecorder() {
    int channels = AudioFormat.CHANNEL_IN_MONO;
    int encoding = AudioFormat.ENCODING_PCM_16BIT;
    int minBufferBytes = AudioRecord.getMinBufferSize(SAMPLE_RATE_HERTZ, channels, encoding);
    return new AudioRecord.Builder()
        .setAudioSource(MediaRecorder.AudioSource.VOICE_COMMUNICATION)
        .setAudioFormat(
            new AudioFormat.Builder()
                .setSampleRate(SAMPLE_RATE_HERTZ)
                .setChannelMask(channels)
                .setEncoding(encoding)
                .build())
        .setBufferSizeInBytes(
            Math.max(minBufferBytes, BUFFER_FRAMES * AUDIO_FRAME_SAMPLES * Short.BYTES))
        .build();
  }
}
