import { checkSpec, type TrackSpec } from "../tracks/spec.js";
import { type EncoderListener, NO_STATS, sumStats, type TrackStats } from "../tracks/types.js";
import { checkRange } from "../util/checks.js";
import { utf8 } from "../util/fields.js";
import { Batcher, type RoomContext } from "./context.js";
import { Publication } from "./publication.js";
import type { Description } from "./signals.js";

const MAX_TRACKS = 8;
const MAX_TRACK_TEXT_BYTES = 4608;

/** This participant's tracks, and the description that tells the relay of them. */
export class Publications {
  readonly tracks = new Map<number, Publication>();

  private readonly describing = new Batcher(() => {
    if (this.changed) this.room.joined?.send({ name: "describe", description: this.describe() });
  });
  private changed = false;
  private toldBelowId = 0;
  private nextId = 0;
  private closed = NO_STATS;

  constructor(private readonly room: RoomContext) {}

  publish(given: TrackSpec, encoder: EncoderListener | undefined): Publication {
    const spec = checkSpec({ ...given, source: "" });
    const specs = [spec, ...[...this.tracks.values()].map((track) => track.spec)];
    if (!this.room.self.canPublish) throw new Error("this participant may only watch");
    if (spec.codec.kind === "data")
      throw new TypeError("a room has messages in place of data tracks");
    if (specs.findLastIndex((other) => other.name === spec.name) > 0) {
      throw new RangeError(`a track named ${spec.name} is open already`);
    }
    checkRange("the number of tracks", specs.length, 1, MAX_TRACKS);
    const textBytes = specs.reduce(
      (sum, { name, codec }) => sum + utf8(name + codec.name).length + codec.configuration.length,
      0,
    );
    checkRange(
      "the bytes in all tracks' names and configurations",
      textBytes,
      0,
      MAX_TRACK_TEXT_BYTES,
    );
    const track = new Publication(this.room, this, this.nextId++, spec, encoder);
    this.tracks.set(track.id, track);
    track.refresh();
    this.onChanged();
    return track;
  }

  remove(track: Publication): void {
    if (this.tracks.delete(track.id)) {
      this.closed = sumStats([this.closed, track.stats()]);
      this.onChanged();
    }
  }

  onChanged(): void {
    this.changed = true;
    this.describing.request();
  }

  /** Tells the relay of a track now if it has not been, so that other signals can name it. */
  makeKnown(trackId: number): void {
    if (trackId >= this.toldBelowId) this.describing.flush();
  }

  /** The description, for a signal that is about to be sent. */
  describe(): Description {
    this.changed = false;
    this.toldBelowId = this.nextId;
    const tracks = [...this.tracks.values()].map(({ id, isMuted, spec }) => ({
      id,
      muted: isMuted,
      spec,
    }));
    return { metadata: this.room.self.metadata, encrypted: !!this.room.key, tracks };
  }

  /** A connection has been welcomed, or lost. */
  onConnectionChanged(): void {
    this.describing.flush();
    for (const track of this.tracks.values()) track.onConnectionChanged();
  }

  sent(): TrackStats {
    return sumStats([this.closed, ...[...this.tracks.values()].map((track) => track.stats())]);
  }
}
