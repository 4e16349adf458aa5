const SCALES = [1, 0.75, 0.5, 0.35, 0.25];
const LEAST_BITS_PER_PIXEL = 0.035;

/** Each change costs a key frame, so a rate must have lasted this long. */
const SHRINK_AFTER_MILLIS = 1000;
const GROW_AFTER_MILLIS = 2000;
const GROW_MARGIN = 1.3;

/** Chooses how far to shrink a camera's picture, so that a low rate gives a soft one, not a stalled one. */
export class SizeLadder {
  private scale: number | undefined;
  private suitedMillis = 0;

  constructor(private readonly pixelsPerSecond: number) {}

  scaleFor(bitsPerSecond: number, nowMillis: number): number {
    const scale = this.scale ?? this.largestAt(bitsPerSecond);
    const wanted = Math.min(
      this.largestAt(bitsPerSecond),
      Math.max(scale, this.largestAt(bitsPerSecond / GROW_MARGIN)),
    );
    const patienceMillis = wanted < scale ? SHRINK_AFTER_MILLIS : GROW_AFTER_MILLIS;
    if (wanted === scale || nowMillis - this.suitedMillis >= patienceMillis) {
      this.scale = wanted;
      this.suitedMillis = nowMillis;
    }
    return this.scale ?? scale;
  }

  private largestAt(bitsPerSecond: number): number {
    const affordable = bitsPerSecond / LEAST_BITS_PER_PIXEL / this.pixelsPerSecond;
    return SCALES.find((scale) => scale * scale <= affordable) ?? Math.min(...SCALES);
  }
}
