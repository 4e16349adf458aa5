package dev.punctual.rooms.internal.client;

import dev.punctual.rooms.internal.protocol.Signal;
import java.util.concurrent.Future;
import java.util.function.IntConsumer;

/**
 * Turns a level for each frame into a few signals: the start of speech at once, and then the peak
 * of each half second if it has moved. So a pause between words is not silence.
 */
final class LevelReporter {
  private static final double QUIETEST_SPEECH = 0.01;
  private static final long WINDOW_MICROS = 500_000;
  private static final int LEAST_CHANGE_DECIBELS = 3;
  private static final int NONE = -1;

  private final RoomGuard guard;
  private final IntConsumer report;
  private int reported = NONE;
  private int peak;
  private boolean windowOpen;

  LevelReporter(RoomGuard guard, IntConsumer report) {
    this.guard = guard;
    this.report = report;
  }

  void offer(double rootMeanSquare) {
    int level =
        rootMeanSquare < QUIETEST_SPEECH
            ? 0
            : Signal.Level.LOUDEST + (int) Math.round(20 * Math.log10(rootMeanSquare));
    peak = Math.max(peak, level);
    if (reported <= 0 && level != reported) {
      report(level);
    }
    openWindow();
  }

  /** Tells a new connection. */
  void repeat() {
    if (reported != NONE) {
      report(reported);
    }
  }

  private void openWindow() {
    if (reported > 0 && !windowOpen) {
      windowOpen = true;
      Future<?> unused = guard.after(WINDOW_MICROS, this::closeWindow);
    }
  }

  private void closeWindow() {
    if (Math.abs(peak - reported) >= LEAST_CHANGE_DECIBELS) {
      report(peak);
    }
    peak = 0;
    windowOpen = false;
    openWindow();
  }

  private void report(int level) {
    reported = level;
    report.accept(level);
  }
}
