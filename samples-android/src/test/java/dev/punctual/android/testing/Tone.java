package dev.punctual.android.testing;

import static dev.punctual.android.internal.codec.CallFormat.AUDIO_FRAME_SAMPLES;
import static dev.punctual.android.internal.codec.CallFormat.SAMPLE_RATE_HERTZ;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The note that the tests' microphone hears. A frame holds a whole number of its waves. */
public final class Tone {
  private static final double RADIANS_PER_SAMPLE = 2 * Math.PI * 600 / SAMPLE_RATE_HERTZ;
  private static final int AMPLITUDE = 8_000;

  private Tone() {}

  public static short[] frame() {
    short[] samples = new short[AUDIO_FRAME_SAMPLES];
    for (int i = 0; i < samples.length; i++) {
      samples[i] = (short) (AMPLITUDE * Math.sin(RADIANS_PER_SAMPLE * i));
    }
    return samples;
  }

  /** Whether the sound is this note and little else, at about its loudness. */
  public static boolean isIn(short[] samples) {
    double sine = 0;
    double cosine = 0;
    double energy = 0;
    for (int i = 0; i < samples.length; i++) {
      sine += samples[i] * Math.sin(RADIANS_PER_SAMPLE * i);
      cosine += samples[i] * Math.cos(RADIANS_PER_SAMPLE * i);
      energy += (double) samples[i] * samples[i];
    }
    double amplitude = 2 * Math.hypot(sine, cosine) / samples.length;
    double noteEnergy = amplitude * amplitude / 2 * samples.length;
    return Math.abs(amplitude - AMPLITUDE) < AMPLITUDE / 4.0 && noteEnergy > 0.9 * energy;
  }

  public static short[] samplesOf(byte[] sound) {
    short[] samples = new short[sound.length / Short.BYTES];
    ByteBuffer.wrap(sound).order(ByteOrder.nativeOrder()).asShortBuffer().get(samples);
    return samples;
  }
}
