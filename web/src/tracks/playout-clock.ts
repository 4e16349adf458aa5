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

/** What comes this soon after a track's start or a silence is a backlog, and not jitter. */
const SETTLE_MILLIS = 500;
const SILENCE_MILLIS = 250;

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
 * A frame's transit is its arrival time minus its presentation time. The offset rises at once to
 * cover a slow audio frame, since every late one is heard, and falls slowly: as far as the audio
 * that was slow in two of the last ten seconds, and the slowest video of a typical second.
 */
export class PlayoutClock {
  delayMillis = 0;

  private seconds: Second[] = [];
  private offsetMillis = -Infinity;
  private updatedMillis = 0;
  private inReachMillis = 0;
  private steadyMillis = -Infinity;
  private readonly flows = {
    audio: { arrivedMillis: -Infinity, settledMillis: 0 },
    video: { arrivedMillis: -Infinity, settledMillis: 0 },
  };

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
    const settled = kind !== "data" && this.isSettled(kind, nowMillis);
    if (settled) {
      second[kind] = Math.max(second[kind], transit);
      this.steadyMillis = nowMillis;
    }

    const base = this.quickest();
    // While nothing plays steadily, the offset may fall at once.
    const fallen =
      nowMillis - this.steadyMillis > SILENCE_MILLIS
        ? -Infinity
        : this.offsetMillis - (nowMillis - this.updatedMillis) / CATCH_UP_DIVISOR;
    const needed = Math.max(this.usualTransit(), settled && kind === "audio" ? transit : -Infinity);
    const wanted = Math.max(needed + MARGIN_MILLIS, base + minDelayMillis, fallen);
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

  private isSettled(kind: "audio" | "video", nowMillis: number): boolean {
    const flow = this.flows[kind];
    if (nowMillis - flow.arrivedMillis > SILENCE_MILLIS)
      flow.settledMillis = nowMillis + SETTLE_MILLIS;
    flow.arrivedMillis = nowMillis;
    return nowMillis >= flow.settledMillis;
  }

  private quickest(): number {
    return Math.min(...this.seconds.map((second) => second.quickest));
  }

  private usualTransit(): number {
    const video = this.seconds.map((second) => second.video).filter(Number.isFinite);
    const typicalVideo = video.sort((a, b) => a - b)[(video.length - 1) >> 1] ?? -Infinity;
    const audio = this.seconds.map((second) => second.audio).filter(Number.isFinite);
    return Math.max(typicalVideo, audio.sort((a, b) => b - a)[1] ?? -Infinity);
  }
}
