import type { TrackSpec } from "./spec.js";

/** Spaces a track's requests for a key frame. One that comes too soon waits; it is not lost. */
export class KeyFrameRequests {
  wanted = false;

  private readonly intervalMillis: number;
  private allowedAtMillis = 0;

  /** Twice the deadline lets one key frame arrive or fail before the next is asked for. */
  constructor(spec: TrackSpec) {
    this.intervalMillis = Math.max(200, Math.min(1000, 2 * spec.deadlineMillis));
  }

  /** True if a request should go out now; the interval then starts again. */
  takeDue(nowMillis: number): boolean {
    if (!this.wanted || nowMillis < this.allowedAtMillis) return false;
    this.allowedAtMillis = nowMillis + this.intervalMillis;
    return true;
  }
}
