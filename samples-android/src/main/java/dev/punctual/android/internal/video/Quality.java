package dev.punctual.android.internal.video;

import java.util.List;

/**
 * Chooses the picture's size and frame rate for the target rate. Few sharp pictures look better
 * than many smeared ones. Each change costs a key frame, so a passing dip or peak changes nothing.
 */
final class Quality {
  private record Step(long minBitsPerSecond, int longSidePixels, int framesPerSecond) {}

  /** Each leaves at least 0.05 bits for a pixel, and whole macroblocks at 4:3. */
  private static final List<Step> STEPS =
      List.of(
          new Step(500_000, 640, 30),
          new Step(300_000, 512, 30),
          new Step(160_000, 384, 20),
          new Step(80_000, 320, 15),
          new Step(0, 256, 10));

  private static final double HEADROOM_TO_RISE = 1.2;
  private static final long FALL_AFTER_MICROS = 500_000;
  private static final long RISE_AFTER_MICROS = 3_000_000;

  private int step;
  private int smallestSizeStep = STEPS.size() - 1;
  private long fittedMicros;
  private long noRoomToRiseMicros;

  /** Takes the step for this rate at once, as an encoder that is about to start can. */
  void reset(long bitsPerSecond, long nowMicros) {
    moveTo(stepFor(bitsPerSecond), nowMicros);
  }

  /** Returns true if the step has changed. */
  boolean follow(long bitsPerSecond, long nowMicros) {
    int fitting = stepFor(bitsPerSecond);
    int roomy = stepFor((long) (bitsPerSecond / HEADROOM_TO_RISE));
    if (fitting <= step) {
      fittedMicros = nowMicros;
    }
    if (roomy >= step) {
      noRoomToRiseMicros = nowMicros;
    }
    int before = step;
    if (nowMicros - fittedMicros >= FALL_AFTER_MICROS) {
      moveTo(fitting, nowMicros);
    } else if (nowMicros - noRoomToRiseMicros >= RISE_AFTER_MICROS) {
      moveTo(roomy, nowMicros);
    }
    return step != before;
  }

  /** Keeps to larger sizes, for an encoder that refuses this one. False if there are none. */
  boolean avoidThisSize() {
    int refused = Math.min(step, smallestSizeStep);
    if (refused > 0) {
      smallestSizeStep = refused - 1;
    }
    return refused > 0;
  }

  int longSidePixels() {
    return STEPS.get(Math.min(step, smallestSizeStep)).longSidePixels();
  }

  int framesPerSecond() {
    return STEPS.get(step).framesPerSecond();
  }

  private void moveTo(int next, long nowMicros) {
    step = next;
    fittedMicros = nowMicros;
    noRoomToRiseMicros = nowMicros;
  }

  private static int stepFor(long bitsPerSecond) {
    int index = 0;
    while (STEPS.get(index).minBitsPerSecond() > bitsPerSecond) {
      index++;
    }
    return index;
  }
}
