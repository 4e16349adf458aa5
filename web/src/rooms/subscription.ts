import type { TrackSpec } from "../tracks/spec.js";
import {
  type FrameListener,
  type IncomingTrack,
  NO_STATS,
  type ReceivedFrame,
  sumStats,
  type TrackStats,
} from "../tracks/types.js";
import { checkRange } from "../util/checks.js";
import type { RoomContext } from "./context.js";
import type { Member } from "./member.js";
import { frameMetadata, Opener } from "./sframe.js";
import type { DescribedTrack, Wish } from "./signals.js";
import type { RemoteTrack } from "./types.js";

/** Another participant's track: what this end wants of it, and the way that its frames take. */
export class Subscription implements RemoteTrack {
  readonly id: number;
  readonly spec: TrackSpec;
  isMuted: boolean;
  isReceiving = false;

  private readonly opener: Opener | undefined;
  private listener: FrameListener | undefined;
  /** The present spell of its frames: a track that the relay opened on this connection. */
  private inflow: IncomingTrack | undefined;
  private earlier = NO_STATS;
  private mode: Wish["mode"] = "among-the-loudest";
  private shown: { width: number; height: number } | undefined;
  private withheld = false;
  private needsKeyFrame = true;
  private ended = false;

  constructor(
    private readonly room: RoomContext,
    readonly participant: Member,
    described: DescribedTrack,
    private readonly onWishChanged: (track: Subscription) => void,
  ) {
    this.id = described.id;
    this.spec = { ...described.spec, source: participant.identity };
    this.isMuted = described.muted;
    this.opener = room.key && new Opener(room.key);
    room.tell((listener) => {
      this.change();
      this.listener = listener.onTrack(this);
    });
  }

  get playoutDelayMillis(): number {
    return this.inflow?.playoutDelayMillis ?? 0;
  }

  subscribe(): void {
    this.mode = "always";
    this.change();
  }

  unsubscribe(): void {
    this.mode = "never";
    this.change();
  }

  setShownSize(width: number, height: number): void {
    if (this.spec.codec.kind !== "video") throw new TypeError("only video has a size");
    checkRange("a width", width, 0, 2 ** 31);
    checkRange("a height", height, 0, 2 ** 31);
    this.shown = { width, height };
    if (this.mode !== "never") this.mode = "always";
    this.change();
  }

  requestKeyFrame(): void {
    this.inflow?.requestKeyFrame();
  }

  stats(): TrackStats {
    return sumStats([this.earlier, this.inflow?.stats() ?? NO_STATS]);
  }

  wish(): Wish {
    const mode = this.isWanted() ? this.mode : "never";
    const size = this.shown ?? { width: 0, height: 0 };
    return { participantId: this.participant.id, trackId: this.id, mode, ...size };
  }

  setMuted(muted: boolean): void {
    const changed = muted !== this.isMuted;
    this.isMuted = muted;
    this.refresh(changed);
  }

  setWithheld(withheld: boolean): void {
    this.withheld = withheld;
    this.refresh();
  }

  /** Takes its frames from this track from now on. */
  attach(inflow: IncomingTrack): FrameListener {
    this.setInflow(inflow);
    return {
      onFrame: (frame) => {
        if (this.inflow === inflow) this.onFrame(frame);
      },
      onEnded: () => {
        if (this.inflow === inflow) this.setInflow(undefined);
      },
    };
  }

  onDisconnected(): void {
    this.withheld = false;
    this.setInflow(undefined);
  }

  end(): void {
    this.ended = true;
    this.setInflow(undefined);
    this.room.tell(() => this.listener?.onEnded?.());
  }

  private isWanted(): boolean {
    const hidden = this.shown?.width === 0 || this.shown?.height === 0;
    return this.mode !== "never" && !hidden && this.participant.readable && !this.ended;
  }

  private change(): void {
    if (!this.ended) this.onWishChanged(this);
    this.refresh();
  }

  private setInflow(inflow: IncomingTrack | undefined): void {
    this.earlier = this.stats();
    this.inflow = inflow;
    this.needsKeyFrame = true;
    this.refresh();
  }

  private refresh(changed = false): void {
    const before = this.isReceiving;
    this.isReceiving = !!this.inflow && this.isWanted() && !this.isMuted && !this.withheld;
    if (!this.ended && (changed || this.isReceiving !== before)) {
      this.room.tell((listener) => listener.onTrackChanged?.(this));
    }
  }

  private onFrame(frame: ReceivedFrame): void {
    if (!this.opener || !this.isWanted()) {
      this.handOver(frame, true);
      return;
    }
    const { source, name } = this.spec;
    const metadata = frameMetadata(source, name, frame.presentationMicros, frame.type);
    void this.opener.open(frame.data, metadata).then((data) => {
      if (data === "unreadable") this.room.reportUnreadable(this.participant);
      if (typeof data === "string") this.handOver(frame, false);
      else this.handOver({ ...frame, data }, true);
    });
  }

  private handOver(frame: ReceivedFrame, readable: boolean): void {
    if (!readable || !this.isWanted()) {
      this.needsKeyFrame ||= frame.type !== "discardable";
    } else if (this.needsKeyFrame && frame.type !== "key") {
      this.requestKeyFrame();
    } else {
      this.needsKeyFrame = false;
      this.room.tell(() => this.listener?.onFrame(frame));
    }
  }
}
