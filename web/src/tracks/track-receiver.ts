import { safely } from "../util/calls.js";
import { BrokenPeer } from "../util/fields.js";
import type { Budget } from "./budget.js";
import { KeyFrameRequests } from "./key-frame-requests.js";
import type { Outbox } from "./outbox.js";
import type { PlayoutClock } from "./playout-clock.js";
import type { TrackSpec } from "./spec.js";
import { type FrameListener, type IncomingTrack, NO_STATS, type TrackStats } from "./types.js";
import type { Frame } from "./wire.js";

const MAX_HELD_FRAMES = 1024;

/** How long an ended track waits for frames that its end overtook. */
const LINGER_MILLIS = 1000;

/** The sender repairs its own drops sooner than this; the receiver steps in only if it has not. */
const STALL_MILLIS = 2000;

/** Audio after a gap is handed over this long before it is due, to be decoded in time. */
const AUDIO_LEAD_MILLIS = 25;

export interface Arrival extends Frame {
  readonly arrivedMillis: number;
}

/**
 * One incoming track. Data waits for every message. Audio and video never wait for a missing frame
 * as such: the first that can be used is handed over when it is due, and those before it are lost.
 */
export class TrackReceiver implements IncomingTrack {
  listener: FrameListener | undefined;

  /** By sequence number. */
  private readonly held: Arrival[] = [];
  private readonly keyFrameRequests: KeyFrameRequests;
  private readonly totals = { ...NO_STATS };
  private nextSequence = 0;
  private referenceSequence = -1;
  private lastDiscarded = -1;
  private endSequence = Infinity;
  private giveUpAtMillis = Infinity;

  constructor(
    private readonly id: number,
    readonly spec: TrackSpec,
    readonly clock: PlayoutClock,
    private readonly budget: Budget,
    private readonly outbox: Outbox,
  ) {
    this.keyFrameRequests = new KeyFrameRequests(spec);
  }

  get playoutDelayMillis(): number {
    return this.clock.delayMillis;
  }

  get isEnding(): boolean {
    return this.endSequence !== Infinity;
  }

  requestKeyFrame(): void {
    this.keyFrameRequests.wanted = this.spec.codec.kind === "video";
  }

  /** Asks the peer to keep the track's share at or under a rate. `Infinity` lifts the limit. */
  limitRate(bitsPerSecond: number): void {
    this.outbox.send({ name: "rate-limit", trackId: this.id, bitsPerSecond });
  }

  stats(): TrackStats {
    const { framesOnTime, framesLate } = this.totals;
    return { ...this.totals, framesLost: this.nextSequence - framesOnTime - framesLate };
  }

  onFrame(frame: Arrival): void {
    const { kind } = this.spec.codec;
    if (kind !== "video" && frame.type !== "key") {
      throw new BrokenPeer(`a frame that needs another came on ${this.spec.name}`);
    }
    const place = this.held.findLastIndex((other) => other.sequence <= frame.sequence) + 1;
    const stale =
      frame.sequence < this.nextSequence || this.held[place - 1]?.sequence === frame.sequence;
    if (kind === "data") {
      if (stale) throw new BrokenPeer(`reliable message ${frame.sequence} came twice`);
      this.budget.take(frame.payload.length);
    } else {
      // A frame too late to use is the best evidence that the buffer is too short.
      this.clock.onArrival(kind, frame.presentationMicros, frame.arrivedMillis);
      if (stale) return;
      if (this.held.length === MAX_HELD_FRAMES || !this.budget.tryTake(frame.payload.length)) {
        this.startAfresh(frame.sequence);
        return;
      }
    }
    this.held.splice(place, 0, frame);
  }

  onEnd(nextSequence: number, nowMillis: number): void {
    this.endSequence = nextSequence;
    if (this.spec.codec.kind !== "data") this.giveUpAtMillis = nowMillis + LINGER_MILLIS;
  }

  /** Hands over what is due. Returns false once the track is over. */
  poll(nowMillis: number): boolean {
    let frame = this.firstUsable();
    for (; frame && this.handOverMillis(frame) <= nowMillis; frame = this.firstUsable()) {
      this.handOver(frame);
    }
    const waitedMillis = nowMillis - (this.held[0]?.arrivedMillis ?? nowMillis);
    if (!frame && this.spec.codec.kind === "video" && waitedMillis > STALL_MILLIS) {
      this.startAfresh(-1);
    }
    if (this.keyFrameRequests.takeDue(nowMillis)) {
      this.keyFrameRequests.wanted = false;
      const fromSequence = Math.max(this.nextSequence, this.lastDiscarded + 1);
      this.outbox.send({ name: "key-frame-request", trackId: this.id, fromSequence });
    }
    return this.nextSequence < this.endSequence && (nowMillis < this.giveUpAtMillis || !!frame);
  }

  finish(): void {
    this.discard(this.held.length);
    safely(() => this.listener?.onEnded?.());
  }

  private firstUsable(): Arrival | undefined {
    const [first] = this.held;
    if (this.spec.codec.kind === "data") {
      return first?.sequence === this.nextSequence ? first : undefined;
    }
    return this.held.find(
      (each) => each.type === "key" || each.reference === this.referenceSequence,
    );
  }

  private handOverMillis(frame: Arrival): number {
    const dueMillis = this.clock.dueMillis(frame.presentationMicros, frame.arrivedMillis);
    if (this.spec.codec.kind === "video") return dueMillis;
    return frame.sequence === this.nextSequence ? 0 : dueMillis - AUDIO_LEAD_MILLIS;
  }

  private handOver(frame: Arrival): void {
    const { payload: data, presentationMicros, type } = frame;
    this.discard(this.held.indexOf(frame) + 1);
    this.nextSequence = frame.sequence + 1;
    if (type !== "discardable") this.referenceSequence = frame.sequence;
    if (type === "key") this.keyFrameRequests.wanted = false;
    const late = this.clock.isLate(
      presentationMicros,
      frame.arrivedMillis,
      this.spec.deadlineMillis,
    );
    this.totals[late ? "framesLate" : "framesOnTime"]++;
    this.totals.bytes += data.length;
    const dueMillis =
      this.spec.codec.kind === "data"
        ? frame.arrivedMillis
        : this.clock.dueMillis(presentationMicros, frame.arrivedMillis);
    safely(() => this.listener?.onFrame({ data, presentationMicros, type, dueMillis }));
  }

  private startAfresh(alsoDiscarded: number): void {
    const lastHeld = this.held.at(-1)?.sequence ?? -1;
    this.lastDiscarded = Math.max(this.lastDiscarded, lastHeld, alsoDiscarded);
    this.discard(this.held.length);
    this.requestKeyFrame();
  }

  private discard(count: number): void {
    for (const frame of this.held.splice(0, count)) this.budget.release(frame.payload.length);
  }
}
