import { safely } from "../util/calls.js";
import { checkRange } from "../util/checks.js";
import { KeyFrameRequests } from "./key-frame-requests.js";
import type { Publisher } from "./publisher.js";
import { RateShare } from "./rate-share.js";
import { checkRateRange, type TrackSpec } from "./spec.js";
import {
  type EncoderListener,
  type FrameType,
  NO_STATS,
  type OutgoingTrack,
  type TrackStats,
} from "./types.js";
import { encodeFrame } from "./wire.js";

const NONE = -1;
const LONGEST_ALLOWANCE_MILLIS = 1000;
const LONGEST_BACKLOG_MILLIS = 100;
const PRIORITY_STEPS = { key: 0, delta: 4, discardable: 8 };

interface InFlight {
  readonly sequence: number;
  readonly keySequence: number;
  readonly type: FrameType;
  readonly sizeBytes: number;
}

/** One outgoing track: numbers its frames, and knows which of them the peer can still decode. */
export class TrackSender implements OutgoingTrack {
  readonly share: RateShare;
  targetBitsPerSecond = 0;
  nextSequence = 0;

  private readonly keyFrameRequests: KeyFrameRequests;
  /** By block ID, in the order of sending. */
  private readonly inFlight = new Map<number, InFlight>();
  private readonly totals = { ...NO_STATS };
  private keySequence = NONE;
  /** The frame that the next delta frame would need; none when only a key frame will do. */
  private referenceSequence = NONE;
  private burstClearsAtMillis = 0;

  constructor(
    readonly id: number,
    readonly spec: TrackSpec,
    private readonly encoder: EncoderListener | undefined,
    private readonly publisher: Publisher,
  ) {
    this.share = new RateShare(spec);
    this.keyFrameRequests = new KeyFrameRequests(spec);
    this.needKeyFrame();
  }

  get isBacklogged(): boolean {
    return this.publisher.backlogMillis() > LONGEST_BACKLOG_MILLIS;
  }

  send(payload: Uint8Array, presentationMicros: number, type: FrameType = "key"): boolean {
    const { kind } = this.spec.codec;
    checkRange("presentationMicros", presentationMicros, -(2 ** 60), 2 ** 60);
    checkRange("a frame's size", payload.length, 0, this.publisher.maxFrameBytes(kind));
    if (type !== "key" && kind !== "video") throw new RangeError(`only video has ${type} frames`);
    if (this.share.paused || !this.publisher.has(this)) return false;

    const sequence = this.nextSequence;
    const reference = type === "key" ? sequence : this.referenceSequence;
    if (reference === NONE || this.share.starved) return this.lose(type);
    const trackId = this.id;
    const block = encodeFrame({ trackId, sequence, type, reference, presentationMicros, payload });
    const sizeBytes = payload.length;
    if (kind === "data") {
      const taken = this.publisher.outbox.offer(block, this.spec.priority, () => {
        this.count(sizeBytes, true);
      });
      this.nextSequence += Number(taken);
      return taken;
    }

    const blockId = this.publisher.connection?.send(block, {
      deadlineMillis: this.spec.deadlineMillis + this.allowanceMillis(sizeBytes, type),
      priority: Math.min(255, this.spec.priority + PRIORITY_STEPS[type]),
    });
    if (blockId === undefined) return this.lose(type);
    this.nextSequence++;
    if (type === "key") {
      this.keySequence = sequence;
      this.keyFrameRequests.wanted = false;
    }
    if (type !== "discardable") this.referenceSequence = sequence;
    this.share.onFrame(sizeBytes, performance.now());
    this.inFlight.set(blockId, { sequence, keySequence: this.keySequence, type, sizeBytes });
    this.publisher.expectOutcome(blockId, this);
    return true;
  }

  setPaused(paused: boolean): void {
    if (this.spec.codec.kind === "data") throw new TypeError("a data track cannot be paused");
    if (paused !== this.share.paused) {
      this.share.paused = paused;
      this.needKeyFrame();
    }
  }

  setRateRange(minBitsPerSecond: number, maxBitsPerSecond: number): void {
    checkRateRange(this.spec.codec.kind, minBitsPerSecond, maxBitsPerSecond);
    this.share.minRate = minBitsPerSecond;
    this.share.maxRate = maxBitsPerSecond;
  }

  stats(): TrackStats {
    return { ...this.totals };
  }

  close(): void {
    this.publisher.close(this);
  }

  onDelivered(blockId: number, onTime: boolean): void {
    const frame = this.inFlight.get(blockId);
    this.inFlight.delete(blockId);
    if (frame) this.count(frame.sizeBytes, onTime);
  }

  /** Gives up on a frame, and withdraws those that are of no use without it. */
  onDropped(blockId: number): void {
    const lost = this.inFlight.get(blockId);
    if (!lost) return;
    this.inFlight.delete(blockId);
    this.totals.framesLost++;
    if (this.spec.codec.kind !== "video" || lost.type === "discardable") return;
    if (lost.keySequence === this.keySequence) this.needKeyFrame();
    for (const [laterId, later] of this.inFlight) {
      if (later.sequence > lost.sequence && later.keySequence === lost.keySequence) {
        this.inFlight.delete(laterId);
        this.totals.framesLost++;
        this.publisher.connection?.retreat(laterId);
      }
    }
  }

  onKeyFrameRequest(fromSequence: number): void {
    // A key frame that the peer had not seen when it asked is already the answer.
    if (this.spec.codec.kind === "video" && this.keySequence < fromSequence) {
      this.keyFrameRequests.wanted = true;
    }
  }

  /** Tells the encoder whatever it has yet to hear. */
  poll(nowMillis: number): void {
    const { rate, minRate, maxRate } = this.share;
    const change = Math.abs(rate - this.targetBitsPerSecond);
    const atBound = rate === 0 || rate === minRate || rate === maxRate;
    if (change > (atBound ? 0 : this.targetBitsPerSecond / 50)) {
      this.targetBitsPerSecond = rate;
      if (rate > 0 || this.spec.codec.kind === "video")
        safely(() => this.encoder?.onTargetRate(rate));
    }
    if (rate > 0 && this.keyFrameRequests.takeDue(nowMillis)) {
      safely(() => this.encoder?.onKeyFrameRequest?.());
    }
  }

  /**
   * A key frame, or a screen's changed page, is many times the size of other frames. Held to the
   * plain deadline it or the frames behind it would be dropped, and each drop would ask for another.
   */
  private allowanceMillis(sizeBytes: number, type: FrameType): number {
    const nowMillis = performance.now();
    const takesMillis = (sizeBytes * 8000) / Math.max(this.share.rate, this.share.minRate);
    if (
      this.spec.codec.kind === "video" &&
      (type === "key" || takesMillis > LONGEST_BACKLOG_MILLIS)
    ) {
      const clearsAtMillis = nowMillis + Math.min(takesMillis, LONGEST_ALLOWANCE_MILLIS);
      this.burstClearsAtMillis = Math.max(this.burstClearsAtMillis, clearsAtMillis);
    }
    return Math.max(0, this.burstClearsAtMillis - nowMillis);
  }

  private lose(type: FrameType): false {
    // Until the track has started, the peer has lost nothing.
    if (this.nextSequence > 0) {
      this.nextSequence++;
      this.totals.framesLost++;
      if (type !== "discardable") this.needKeyFrame();
    }
    return false;
  }

  private needKeyFrame(): void {
    this.referenceSequence = NONE;
    this.keyFrameRequests.wanted = this.spec.codec.kind === "video";
  }

  private count(sizeBytes: number, onTime: boolean): void {
    this.totals[onTime ? "framesOnTime" : "framesLate"]++;
    this.totals.bytes += sizeBytes;
  }
}
