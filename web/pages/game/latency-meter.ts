const MOST_KEPT = 256;

/**
 * Times an input until the picture that first shows it has been drawn. The server's receipt names
 * that picture, and may come before or after it.
 */
export class LatencyMeter {
  answered = 0;

  private readonly sentMillis = new Map<number, number>();
  private readonly drawn: { presentationMicros: number; millis: number }[] = [];
  private readonly latencies: number[] = [];
  private waiting: { presentationMicros: number; sentMillis: number }[] = [];

  /** Of the latest inputs; undefined before any was answered. */
  get medianMillis(): number | undefined {
    return this.latencies.toSorted((a, b) => a - b)[this.latencies.length >> 1];
  }

  onSent(inputId: number): void {
    this.sentMillis.set(inputId, performance.now());
    this.sentMillis.delete(inputId - MOST_KEPT);
  }

  onReceipt(message: Uint8Array, presentationMicros: number): void {
    const inputId = new DataView(message.buffer, message.byteOffset, message.length).getBigInt64(0);
    const sentMillis = this.sentMillis.get(Number(inputId));
    if (sentMillis !== undefined) keep(this.waiting, { presentationMicros, sentMillis });
    this.match();
  }

  onDrawn(presentationMicros: number): void {
    keep(this.drawn, { presentationMicros, millis: performance.now() });
    this.match();
  }

  /** A new game's pictures count from zero again. */
  restart(): void {
    this.drawn.length = 0;
    this.waiting = [];
  }

  private match(): void {
    this.waiting = this.waiting.filter((input) => {
      const picture = this.drawn.find(
        (each) => each.presentationMicros >= input.presentationMicros,
      );
      if (picture) {
        keep(this.latencies, picture.millis - input.sentMillis);
        this.answered++;
      }
      return !picture;
    });
  }
}

function keep<T>(latest: T[], value: T): void {
  if (latest.push(value) > MOST_KEPT) latest.shift();
}
