import { checkRateRange, type TrackSpec } from "../tracks/spec.js";
import {
  type EncoderListener,
  type FrameType,
  NO_STATS,
  type OutgoingTrack,
  sumStats,
  type TrackStats,
} from "../tracks/types.js";
import type { RoomContext } from "./context.js";
import { frameMetadata, Sealer } from "./sframe.js";
import type { Visit } from "./visit.js";

/** A layer that has no rate this long after it started does not fit the link. */
const START_MILLIS = 700;

/** One encoder's frames, carried by a track on each connection in turn. */
export class Layer implements OutgoingTrack {
  targetBitsPerSecond = 0;
  isClosed = false;

  private readonly sealer: Sealer | undefined;
  /** The spec with the latest range of rates. */
  private announced: TrackSpec;
  private visit: Visit | undefined;
  private track: OutgoingTrack | undefined;
  private earlier = NO_STATS;
  private startedAtMillis = 0;
  private running = false;
  private paused = false;

  /** `onChanged` asks the whole track to decide again which of its layers run. */
  constructor(
    private readonly room: RoomContext,
    trackId: number,
    readonly number: number,
    readonly spec: TrackSpec,
    private readonly encoder: EncoderListener | undefined,
    private readonly onChanged: () => void,
  ) {
    this.announced = { ...spec, name: `${trackId}.${number}` };
    this.sealer = room.key && new Sealer(room.key);
  }

  get isBacklogged(): boolean {
    return this.track?.isBacklogged ?? false;
  }

  /** True if it is needed, but sends nothing. */
  get isStarved(): boolean {
    const waited = performance.now() - this.startedAtMillis >= START_MILLIS;
    return !this.running || (this.targetBitsPerSecond === 0 && waited);
  }

  /** Moves to this connection, if any, and runs or pauses there. */
  update(visit: Visit | undefined, needed: boolean): void {
    if (!this.isClosed && visit !== this.visit) {
      this.leaveConnection();
      this.visit = visit;
      this.track = visit?.session.publish(this.announced, this.steeringFrom(visit));
      this.track?.setPaused(true);
    }
    const runs = needed && !this.paused;
    if (!this.track || runs === this.running) return;
    this.running = runs;
    this.track.setPaused(!runs);
    // After a very short pause the session has no news of the rate, and would not repeat it.
    this.tell(runs ? this.track.targetBitsPerSecond : 0);
    if (runs && this.spec.codec.kind === "video") {
      this.startedAtMillis = performance.now();
      setTimeout(this.onChanged, START_MILLIS + 1);
    }
  }

  send(data: Uint8Array, presentationMicros: number, type: FrameType = "key"): boolean {
    const { track, sealer } = this;
    if (!this.running || !track) return false;
    if (!sealer) return track.send(data, presentationMicros, type);
    // Encryption is asynchronous here, so a refusal shows only in the statistics.
    const metadata = frameMetadata(
      this.room.self.identity,
      this.spec.name,
      presentationMicros,
      type,
    );
    sealer
      .seal(data, metadata)
      .then((sealed) => track.send(sealed, presentationMicros, type))
      .catch(console.error);
    return true;
  }

  setPaused(paused: boolean): void {
    this.paused = paused;
    this.onChanged();
  }

  setRateRange(minBitsPerSecond: number, maxBitsPerSecond: number): void {
    checkRateRange(this.spec.codec.kind, minBitsPerSecond, maxBitsPerSecond);
    this.announced = { ...this.announced, minBitsPerSecond, maxBitsPerSecond };
    this.track?.setRateRange(minBitsPerSecond, maxBitsPerSecond);
  }

  stats(): TrackStats {
    return sumStats([this.earlier, this.track?.stats() ?? NO_STATS]);
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.leaveConnection();
    this.onChanged();
  }

  private leaveConnection(): void {
    this.track?.close();
    this.earlier = this.stats();
    this.track = undefined;
    this.running = false;
    this.tell(0);
  }

  private steeringFrom(visit: Visit): EncoderListener {
    return {
      onTargetRate: (bitsPerSecond) => {
        if (this.running && visit === this.visit) {
          this.tell(bitsPerSecond);
          this.onChanged();
        }
      },
      onKeyFrameRequest: () => {
        if (this.running) this.room.tell(() => this.encoder?.onKeyFrameRequest?.());
      },
    };
  }

  private tell(bitsPerSecond: number): void {
    const news = bitsPerSecond !== this.targetBitsPerSecond && !this.isClosed;
    this.targetBitsPerSecond = bitsPerSecond;
    if (news && (bitsPerSecond > 0 || this.spec.codec.kind === "video")) {
      this.room.tell(() => this.encoder?.onTargetRate(bitsPerSecond));
    }
  }
}
