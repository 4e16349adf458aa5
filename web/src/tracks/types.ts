import type { Bytes } from "../util/fields.js";
import type { TrackSpec } from "./spec.js";

/** A key frame needs no other, and no frame needs a discardable one. Audio and data are all key. */
export type FrameType = "key" | "delta" | "discardable";

export interface ReceivedFrame {
  readonly data: Bytes;
  readonly presentationMicros: number;
  readonly type: FrameType;
  /** When to play it, as `performance.now()` counts. Audio comes earlier, for a jitter buffer. */
  readonly dueMillis: number;
}

export interface FrameListener {
  onFrame(frame: ReceivedFrame): void;
  onEnded?(): void;
}

export interface EncoderListener {
  /** The track's share of the rate. Zero asks a video encoder to stand still. */
  onTargetRate(bitsPerSecond: number): void;
  onKeyFrameRequest?(): void;
}

export interface TrackStats {
  readonly framesOnTime: number;
  readonly framesLate: number;
  readonly framesLost: number;
  /** Of the frames that arrived. */
  readonly bytes: number;
}

export const NO_STATS: TrackStats = { framesOnTime: 0, framesLate: 0, framesLost: 0, bytes: 0 };

export function sumStats(all: Iterable<TrackStats>): TrackStats {
  const sum = { ...NO_STATS };
  for (const stats of all) {
    sum.framesOnTime += stats.framesOnTime;
    sum.bytes += stats.bytes;
    sum.framesLate += stats.framesLate;
    sum.framesLost += stats.framesLost;
  }
  return sum;
}

/** A track that this end publishes. */
export interface OutgoingTrack {
  readonly spec: TrackSpec;
  /** The rate that the encoder was last told. */
  readonly targetBitsPerSecond: number;
  /** True while frames are piling up. Skipping a picture before it is encoded then loses least. */
  readonly isBacklogged: boolean;
  /**
   * Copies and sends the next frame. Offer every frame that the encoder makes, in decoding order.
   *
   * @param presentationMicros when it was captured, on a clock that all tracks of its source share
   * @returns false if it will not be sent. Audio and video recover by themselves; a data message
   *   may be offered again.
   */
  send(data: Uint8Array, presentationMicros: number, type?: FrameType): boolean;
  /** Stops or restarts audio or video. The other tracks have its rate meanwhile. */
  setPaused(paused: boolean): void;
  setRateRange(minBitsPerSecond: number, maxBitsPerSecond: number): void;
  stats(): TrackStats;
  close(): void;
}

/** A track that the peer publishes. */
export interface IncomingTrack {
  /** Its names are the peer's text. */
  readonly spec: TrackSpec;
  /** How long the track's quickest frames now wait before they are due. */
  readonly playoutDelayMillis: number;
  /** For a decoder that failed or restarted. Losses on the way need no call. */
  requestKeyFrame(): void;
  stats(): TrackStats;
}

/** How long frames are held back to ride out jitter. */
export interface Playout {
  readonly minDelayMillis: number;
  readonly maxDelayMillis: number;
}

export const Playout = {
  /** For calls. */
  adaptive: (): Playout => ({ minDelayMillis: 20, maxDelayMillis: 400 }),
  /** For games: frames are due as soon as they can be decoded. */
  immediate: (): Playout => ({ minDelayMillis: 0, maxDelayMillis: 0 }),
};
