import { Codec, checkSpec, type TrackSpec } from "../tracks/spec.js";
import {
  type EncoderListener,
  type FrameType,
  type OutgoingTrack,
  sumStats,
  type TrackStats,
} from "../tracks/types.js";
import { checkRange } from "../util/checks.js";
import type { RoomContext } from "./context.js";
import { Layer } from "./layer.js";
import { LevelReporter } from "./level-reporter.js";
import type { Publications } from "./publications.js";
import type { LocalTrack } from "./types.js";

const MAX_LAYERS = 3;
const LEAST_LAYER_BITS_PER_SECOND = 30_000;

/** Small layers get their rate first, so that a slow link still carries some picture. */
const SMALL_LAYER_PRIORITY_LEAD = 2;

/** One of this participant's tracks. It says which of its layers run. */
export class Publication implements LocalTrack {
  isMuted = false;

  private readonly full: Layer;
  /** The largest first, closed ones included. */
  private readonly layers: Layer[];
  private readonly level: LevelReporter;
  private demandedLayers = 0;

  constructor(
    private readonly room: RoomContext,
    private readonly owner: Publications,
    readonly id: number,
    readonly spec: TrackSpec,
    encoder: EncoderListener | undefined,
  ) {
    this.full = new Layer(room, id, 0, spec, encoder, this.refresh);
    this.layers = [this.full];
    this.level = new LevelReporter((level) => {
      owner.makeKnown(id);
      room.joined?.send({ name: "level", trackId: id, level });
    });
  }

  get targetBitsPerSecond(): number {
    return this.full.targetBitsPerSecond;
  }

  get isBacklogged(): boolean {
    return this.full.isBacklogged;
  }

  send(data: Uint8Array, presentationMicros: number, type?: FrameType): boolean {
    return this.full.send(data, presentationMicros, type);
  }

  setRateRange(minBitsPerSecond: number, maxBitsPerSecond: number): void {
    this.full.setRateRange(minBitsPerSecond, maxBitsPerSecond);
  }

  setMuted(muted: boolean): void {
    if (muted === this.isMuted) return;
    this.isMuted = muted;
    this.refresh();
    this.level.silence();
    this.owner.onChanged();
  }

  /** The same as muting, which the others are told of. */
  setPaused(paused: boolean): void {
    this.setMuted(paused);
  }

  setLevel(level: number): void {
    if (this.spec.codec.kind !== "audio") throw new TypeError("only audio has a level");
    checkRange("a level", level, 0, 1);
    if (!this.isMuted && !this.full.isClosed) this.level.offer(level);
  }

  addLayer(
    width: number,
    height: number,
    maxBitsPerSecond: number,
    encoder: EncoderListener,
  ): OutgoingTrack {
    const open = this.openLayers();
    const above = open.at(-1) ?? this.full;
    if (this.spec.codec.kind !== "video") throw new TypeError("only video has layers");
    if (open.length === MAX_LAYERS)
      throw new RangeError(`a video has at most ${MAX_LAYERS} layers`);
    checkRange(
      "a layer's pixels",
      width * height,
      1,
      above.spec.codec.width * above.spec.codec.height - 1,
    );
    const minRate = Math.max(LEAST_LAYER_BITS_PER_SECOND, maxBitsPerSecond / 4);
    const spec = checkSpec({
      ...this.spec,
      codec: Codec.video(this.spec.codec.name, width, height),
      priority: Math.max(0, this.spec.priority - SMALL_LAYER_PRIORITY_LEAD),
      minBitsPerSecond: Math.min(minRate, maxBitsPerSecond),
      maxBitsPerSecond,
    });
    const number = above.number === 1 ? 2 : 1;
    const layer = new Layer(this.room, this.id, number, spec, encoder, this.refresh);
    this.layers.push(layer);
    if (this.full.isClosed) layer.close();
    this.refresh();
    return layer;
  }

  /** The totals of all its layers. */
  stats(): TrackStats {
    return sumStats(this.layers.map((layer) => layer.stats()));
  }

  close(): void {
    for (const layer of this.layers) layer.close();
    this.level.silence();
    this.owner.remove(this);
  }

  setDemand(layerBits: number): void {
    this.demandedLayers = layerBits;
    this.refresh();
  }

  onConnectionChanged(): void {
    this.setDemand(0);
    this.level.repeat();
  }

  /** Runs the layers that someone needs. One that has no rate brings in the next smaller. */
  readonly refresh = (): void => {
    const visit = this.room.self.canPublish ? this.room.joined : undefined;
    let standIn: boolean = this.spec.codec.kind === "audio";
    for (const layer of this.openLayers()) {
      const runs: boolean =
        !this.isMuted && (standIn || ((this.demandedLayers >> layer.number) & 1) === 1);
      layer.update(visit, runs);
      standIn = runs && layer.isStarved;
    }
  };

  private openLayers(): Layer[] {
    return this.layers.filter((layer) => !layer.isClosed);
  }
}
