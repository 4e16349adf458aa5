import { BrokenPeer } from "../util/fields.js";
import { Budget } from "./budget.js";
import { type Outbox, WINDOW_BYTES, WINDOW_MESSAGES } from "./outbox.js";
import { PlayoutClock } from "./playout-clock.js";
import { MAX_MEDIA_BYTES, MAX_TRACKS } from "./publisher.js";
import type { TrackSpec } from "./spec.js";
import { type Arrival, TrackReceiver } from "./track-receiver.js";
import type { Playout } from "./types.js";

const MAX_MEDIA_FRAMES = 8192;

/** The receiving half of a session: the peer's tracks, and frames that overtook their track. */
export class Subscriber {
  private readonly tracks = new Map<number, TrackReceiver>();
  private readonly early = new Map<number, Arrival[]>();
  private readonly mediaBudget = new Budget(MAX_MEDIA_FRAMES, MAX_MEDIA_BYTES);
  private readonly messageBudget = new Budget(2 * WINDOW_MESSAGES, 2 * WINDOW_BYTES);
  // What kind an early frame is cannot be told, so none may be discarded.
  private readonly earlyBudget = new Budget(2 * MAX_MEDIA_FRAMES, 2 * MAX_MEDIA_BYTES);
  private nextTrackId = 0;

  constructor(
    private readonly playout: Playout,
    private readonly outbox: Outbox,
    private readonly onTrack: (track: TrackReceiver) => void,
  ) {}

  onAnnounce(spec: TrackSpec | undefined): void {
    const id = this.nextTrackId++;
    if (spec) {
      const others = [...this.tracks.values()];
      const open = others.filter((track) => !track.isEnding).length;
      if (open >= MAX_TRACKS || others.length >= 4 * MAX_TRACKS) {
        throw new BrokenPeer(`more than ${MAX_TRACKS} tracks are open`);
      }
      const clock =
        others.find((other) => other.spec.source === spec.source)?.clock ??
        new PlayoutClock(this.playout);
      const budget = spec.codec.kind === "data" ? this.messageBudget : this.mediaBudget;
      const track = new TrackReceiver(id, spec, clock, budget, this.outbox);
      this.tracks.set(id, track);
      this.onTrack(track);
    }
    for (const frame of this.early.get(id) ?? []) {
      this.earlyBudget.release(frame.payload.length);
      this.onFrame(frame);
    }
    this.early.delete(id);
  }

  onFrame(frame: Arrival): void {
    const track = this.tracks.get(frame.trackId);
    if (track) {
      track.onFrame(frame);
      this.pollOne(frame.trackId, track, frame.arrivedMillis);
    } else if (frame.trackId >= this.nextTrackId) {
      this.earlyBudget.take(frame.payload.length);
      const waiting = this.early.get(frame.trackId) ?? [];
      waiting.push(frame);
      this.early.set(frame.trackId, waiting);
    }
  }

  onEnd(trackId: number, nextSequence: number, nowMillis: number): void {
    const track = this.tracks.get(trackId);
    if (track && !track.isEnding) {
      track.onEnd(nextSequence, nowMillis);
      this.pollOne(trackId, track, nowMillis);
    }
  }

  poll(nowMillis: number): void {
    for (const [id, track] of this.tracks) this.pollOne(id, track, nowMillis);
  }

  stop(): void {
    const ending = [...this.tracks.values()];
    this.tracks.clear();
    this.early.clear();
    for (const track of ending) track.finish();
  }

  private pollOne(id: number, track: TrackReceiver, nowMillis: number): void {
    if (!track.poll(nowMillis) && this.tracks.delete(id)) track.finish();
  }
}
