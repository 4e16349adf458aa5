const QUIETEST_SPEECH = 0.01;
const LOUDEST = 127;
const WINDOW_MILLIS = 500;
const LEAST_CHANGE_DECIBELS = 3;

/**
 * Turns a level for each frame into a few signals: the start of speech at once, and then the peak
 * of each half second if it has moved. So a pause between words is not silence.
 */
export class LevelReporter {
  private reported: number | undefined;
  private peak = 0;
  private windowOpen = false;

  constructor(private readonly send: (level: number) => void) {}

  offer(rootMeanSquare: number): void {
    const level =
      rootMeanSquare < QUIETEST_SPEECH ? 0 : LOUDEST + Math.round(20 * Math.log10(rootMeanSquare));
    this.peak = Math.max(this.peak, level);
    if (!this.reported && level !== this.reported) this.report(level);
    this.openWindow();
  }

  silence(): void {
    this.peak = 0;
    if (this.reported) this.report(0);
  }

  /** Tells a new connection. */
  repeat(): void {
    if (this.reported !== undefined) this.report(this.reported);
  }

  private openWindow(): void {
    if (!this.reported || this.windowOpen) return;
    this.windowOpen = true;
    setTimeout(() => {
      if (Math.abs(this.peak - (this.reported ?? 0)) >= LEAST_CHANGE_DECIBELS)
        this.report(this.peak);
      this.peak = 0;
      this.windowOpen = false;
      this.openWindow();
    }, WINDOW_MILLIS);
  }

  private report(level: number): void {
    this.reported = level;
    this.send(level);
  }
}
