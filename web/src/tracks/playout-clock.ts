import type { TrackKind } from "./spec.js";
import type { Playout } from "./types.js";

const WINDOW_SECONDS = 10;

/** For decoding, and for the hand-over to the audio thread. */
const MARGIN_MILLIS = 25;

/** A falling offset plays media at most one part in this many too fast. */
const CATCH_UP_DIVISOR = 25;

/** Frames that are all later than any buffer for this long show that the sender's clock stepped. */
const STEP_MILLIS = 1000;
const LEAST_STEP_MILLIS = 400;

/** The extremes of transit in one second. */
interface Second {
  readonly number: number;
  quickest: number;
  audio: number;
  video: number;
}

/**
 * Maps one source's presentation times to the page's clock, with one offset for all its tracks.
 *
 * A frame's transit is its arrival time minus its presentation time. The offset covers the slowest
 * audio of the last ten seconds, since every late audio frame is heard, but only the slowest video
 * of a typical second. It rises at once and falls slowly.
 */
export class PlayoutClock {
  delayMillis = 0;

  private seconds: Second[] = [];
  private offsetMillis = -Infinity;
  private updatedMillis = 0;
  private inReachMillis = 0;

  constructor(private readonly playout: Playout) {}

  onArrival(kind: TrackKind, presentationMicros: number, nowMillis: number): void {
    const { minDelayMillis, maxDelayMillis } = this.playout;
    const transit = nowMillis - presentationMicros / 1000;
    const number = Math.floor(nowMillis / 1000);
    this.seconds = this.seconds.filter((second) => second.number > number - WINDOW_SECONDS);
    if (Math.abs(transit - this.quickest()) > Math.max(maxDelayMillis, LEAST_STEP_MILLIS)) {
      // A frame from a backlog says nothing of jitter.
      if (transit > this.quickest() && nowMillis - this.inReachMillis < STEP_MILLIS) return;
      this.seconds = [];
      this.offsetMillis = -Infinity;
    }
    this.inReachMillis = nowMillis;
    let second = this.seconds.at(-1);
    if (second?.number !== number) {
      second = { number, quickest: transit, audio: -Infinity, video: -Infinity };
      this.seconds.push(second);
    }
    second.quickest = Math.min(second.quickest, transit);
    if (kind !== "data") second[kind] = Math.max(second[kind], transit);

    const base = this.quickest();
    const fallen = this.offsetMillis - (nowMillis - this.updatedMillis) / CATCH_UP_DIVISOR;
    const wanted = Math.max(this.neededTransit() + MARGIN_MILLIS, base + minDelayMillis, fallen);
    this.offsetMillis = Math.min(wanted, base + maxDelayMillis);
    this.delayMillis = this.offsetMillis - base;
    this.updatedMillis = nowMillis;
  }

  dueMillis(presentationMicros: number, arrivedMillis: number): number {
    const dueMillis = Math.max(presentationMicros / 1000 + this.offsetMillis, arrivedMillis);
    return Math.min(dueMillis, arrivedMillis + this.playout.maxDelayMillis);
  }

  /** Blocks from a server carry no times, so a frame counts as late against the quickest. */
  isLate(presentationMicros: number, arrivedMillis: number, deadlineMillis: number): boolean {
    const transit = arrivedMillis - presentationMicros / 1000;
    return deadlineMillis > 0 && transit - this.quickest() > deadlineMillis;
  }

  private quickest(): number {
    return Math.min(...this.seconds.map((second) => second.quickest));
  }

  private neededTransit(): number {
    const video = this.seconds.map((second) => second.video).filter(Number.isFinite);
    const typicalVideo = video.sort((a, b) => a - b)[(video.length - 1) >> 1] ?? -Infinity;
    return Math.max(typicalVideo, ...this.seconds.map((second) => second.audio));
  }
}
