import type { TrackKind, TrackSpec } from "./spec.js";

/** About what frame headers and labels cost at 50 frames a second. */
const HEADER_BITS_PER_SECOND = 10_000;

/** A dip shorter than this does not starve video, which would cost a key frame. */
const STARVE_AFTER_MILLIS = 500;

/** Starved video needs this much more than its minimum, so that it does not flap. */
const RESUME_MARGIN = 1.15;

const USE_MEMORY_MILLIS = 1000;

/** A track that uses less of its share than this, as a still screen does, lends the rest. */
const LENDING_USE = 0.4;

/** One track's claim on the connection's target rate. */
export class RateShare {
  readonly kind: TrackKind;
  readonly priority: number;
  minRate: number;
  maxRate: number;
  peersLimit = Infinity;
  paused = false;
  starved = false;
  /** Zero while it is paused or starved. */
  rate = 0;

  private starveAtMillis = Infinity;
  private runningSinceMillis = Infinity;
  private recentBits = 0;
  private recentAtMillis = 0;

  constructor(spec: TrackSpec) {
    this.kind = spec.codec.kind;
    this.priority = spec.priority;
    this.minRate = spec.minBitsPerSecond;
    this.maxRate = spec.maxBitsPerSecond;
  }

  /** Gives each its minimum and then up to its maximum, both by priority; equals get the same. */
  static divide(claims: readonly RateShare[], targetRate: number, nowMillis: number): void {
    // Tracks that cannot be starved take their minimum whatever their priority, so they go first.
    const inOrder = claims.toSorted(
      (a, b) =>
        Number(a.kind === "video") - Number(b.kind === "video") ||
        a.priority - b.priority ||
        Number(a.starved) - Number(b.starved) ||
        a.minRate - b.minRate,
    );
    let left = targetRate;
    for (const share of inOrder) left -= share.takeMinimum(left, nowMillis);
    const running = inOrder.filter((share) => !share.paused && !share.starved);
    RateShare.spread(running, left);

    const lenders = running.filter((share) => share.unusedRate(nowMillis) > 0);
    const lent = lenders.reduce((sum, share) => sum + share.unusedRate(nowMillis), 0);
    RateShare.spread(
      running.filter((share) => !lenders.includes(share)),
      lent + Math.min(0, left),
    );
  }

  onFrame(sizeBytes: number, nowMillis: number): void {
    this.recentBits = this.usedRate(nowMillis) + 8 * sizeBytes;
    this.recentAtMillis = nowMillis;
  }

  private static spread(shares: readonly RateShare[], rate: number): void {
    const inOrder = shares.toSorted((a, b) => a.priority - b.priority || a.room() - b.room());
    let left = Math.max(0, rate);
    inOrder.forEach((share, index) => {
      const equals =
        inOrder.findLastIndex((other) => other.priority === share.priority) + 1 - index;
      const extra = Math.floor(Math.min(share.room(), left / equals));
      share.rate += extra;
      left -= extra;
    });
  }

  private room(): number {
    return Math.max(0, Math.min(this.maxRate, this.peersLimit) - this.rate);
  }

  private takeMinimum(available: number, nowMillis: number): number {
    const cost = this.minRate + (this.kind === "data" ? 0 : HEADER_BITS_PER_SECOND);
    const needed = this.starved ? cost * RESUME_MARGIN : cost;
    const fits = this.paused || this.kind !== "video" || available >= needed;
    this.starveAtMillis = fits
      ? Infinity
      : Math.min(this.starveAtMillis, nowMillis + STARVE_AFTER_MILLIS);
    this.starved = nowMillis >= this.starveAtMillis;
    const runs = !this.paused && !this.starved;
    this.runningSinceMillis = runs ? Math.min(this.runningSinceMillis, nowMillis) : Infinity;
    this.rate = runs ? this.minRate : 0;
    return runs ? cost : 0;
  }

  /** The bits of about the last second. */
  private usedRate(nowMillis: number): number {
    return this.recentBits * Math.exp((this.recentAtMillis - nowMillis) / USE_MEMORY_MILLIS);
  }

  private unusedRate(nowMillis: number): number {
    const used = this.usedRate(nowMillis);
    const known = nowMillis - this.runningSinceMillis > 2 * USE_MEMORY_MILLIS;
    return this.kind === "video" && known && used < LENDING_USE * this.rate ? this.rate - used : 0;
  }
}
