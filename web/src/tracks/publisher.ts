import type { Connection } from "../blocks/connection.js";
import { type Outbox, WINDOW_BYTES } from "./outbox.js";
import { RateShare } from "./rate-share.js";
import { checkSpec, type TrackKind, type TrackSpec } from "./spec.js";
import { TrackSender } from "./track-sender.js";
import type { EncoderListener } from "./types.js";
import { MAX_FRAME_HEADER_BYTES } from "./wire.js";

export const MAX_TRACKS = 256;
export const MAX_MEDIA_BYTES = 16 << 20;

/** The sending half of a session: its open tracks, their blocks and their shares of the rate. */
export class Publisher {
  connection: Connection | undefined;

  private readonly tracks = new Map<number, TrackSender>();
  private readonly byBlockId = new Map<number, TrackSender>();
  private nextTrackId = 0;
  private stopped = false;

  constructor(readonly outbox: Outbox) {}

  publish(spec: TrackSpec, encoder: EncoderListener | undefined): TrackSender {
    checkSpec(spec);
    if (this.tracks.size === MAX_TRACKS) throw new RangeError(`${MAX_TRACKS} tracks are open`);
    for (const { spec: other } of this.tracks.values()) {
      if (other.source === spec.source && other.name === spec.name) {
        throw new RangeError(`a track named ${spec.name} is open already`);
      }
    }
    const track = new TrackSender(this.nextTrackId++, spec, encoder, this);
    if (!this.stopped) {
      this.tracks.set(track.id, track);
      this.outbox.send({ name: "announce", spec });
    }
    return track;
  }

  find(trackId: number): TrackSender | undefined {
    return this.tracks.get(trackId);
  }

  has(track: TrackSender): boolean {
    return this.tracks.has(track.id);
  }

  close(track: TrackSender): void {
    if (this.tracks.delete(track.id)) {
      this.outbox.send({ name: "end", trackId: track.id, nextSequence: track.nextSequence });
    }
  }

  stop(): void {
    this.stopped = true;
    this.tracks.clear();
  }

  maxFrameBytes(kind: TrackKind): number {
    const roomBytes = kind === "data" ? WINDOW_BYTES : MAX_MEDIA_BYTES;
    return Math.min(this.connection?.maxBlockBytes ?? Infinity, roomBytes) - MAX_FRAME_HEADER_BYTES;
  }

  /** How long what waits in the page will take to leave. */
  backlogMillis(): number {
    const estimate = this.connection?.estimate();
    return estimate ? (estimate.waitingBytes * 8000) / estimate.targetBitsPerSecond : 0;
  }

  expectOutcome(blockId: number, track: TrackSender): void {
    this.byBlockId.set(blockId, track);
  }

  /** The track that waits for this block's outcome, if any does. */
  takeOutcome(blockId: number): TrackSender | undefined {
    const track = this.byBlockId.get(blockId);
    this.byBlockId.delete(blockId);
    return track;
  }

  poll(nowMillis: number): void {
    if (!this.connection) return;
    const tracks = [...this.tracks.values()];
    const shares = tracks.map((track) => track.share);
    RateShare.divide(shares, this.connection.estimate().targetBitsPerSecond, nowMillis);
    for (const track of tracks) track.poll(nowMillis);
  }
}
