import { connect } from "../blocks/connect.js";
import type { Connection } from "../blocks/connection.js";
import type { CloseReason, ServerAddress } from "../blocks/types.js";
import { MediaSession } from "../tracks/session.js";
import { Codec, TrackSpec } from "../tracks/spec.js";
import {
  type FrameListener,
  type IncomingTrack,
  type OutgoingTrack,
  Playout,
} from "../tracks/types.js";
import { messageOf } from "../util/calls.js";
import { BrokenPeer, type Bytes } from "../util/fields.js";
import {
  type CallerSignal,
  DATA,
  decodeSignal,
  encodeSignal,
  type RelaySignal,
} from "./signals.js";
import { type Reliability, RoomError, type RoomOptions } from "./types.js";

const SIGNALS = Codec.data("punctual-room");
const ANSWER_TIMEOUT_MILLIS = 15_000;

/** Behind audio, and ahead of video. */
const PRIORITY = 1;
const LOSSY = { deadlineMillis: 500, priority: PRIORITY };

export interface VisitEvents {
  /** The request to join, and the first signal. */
  greeting(): [lines: Bytes, hello: CallerSignal];
  onSignal(signal: RelaySignal): void;
  onTrack(track: IncomingTrack): FrameListener | undefined;
  onNotOpenInTime(): void;
  onLost(cause: RoomError): void;
}

/**
 * One connection to a relay. It opens at once, and asks to join when it has begun. Once it has
 * ended, nothing of it reaches the room.
 */
export class Visit {
  readonly session: MediaSession;
  /** Resolves once the connection has opened or failed. */
  readonly dialled: Promise<void>;

  private readonly ending = new AbortController();
  private events: VisitEvents | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private connection: Connection | undefined;
  private signals: OutgoingTrack | undefined;
  private opened = false;
  private welcomed = false;

  constructor(options: RoomOptions, relay: Promise<ServerAddress>) {
    this.session = new MediaSession(options.playout ?? Playout.adaptive(), {
      onOpen: () => {
        this.opened = true;
        this.askToJoin();
      },
      onTrack: (track) => this.onTrack(track),
      onClosed: (reason) => {
        this.onClosed(reason);
      },
    });
    this.dialled = this.dial(options, relay).catch((error: unknown) => {
      this.fail("unreachable", messageOf(error));
    });
  }

  get hasEnded(): boolean {
    return this.ending.signal.aborted;
  }

  begin(events: VisitEvents, openWithinMillis = ANSWER_TIMEOUT_MILLIS): void {
    this.events = events;
    this.timer = setTimeout(() => {
      events.onNotOpenInTime();
      this.fail("unreachable", `no answer within ${openWithinMillis} ms`);
    }, openWithinMillis);
    this.askToJoin();
  }

  /** Sends a signal that the room cannot do without. */
  send(signal: CallerSignal): void {
    if (!this.offer(signal, "reliable") && this.connection?.isOpen) {
      // Later, since the caller is in the middle of a change.
      setTimeout(() => {
        this.fail("unreachable", "the relay does not take signals");
      });
    }
  }

  /** False if there is no room for it. */
  offer(signal: CallerSignal, reliability: Reliability): boolean {
    const message = encodeSignal(signal);
    return reliability === "lossy"
      ? this.connection?.send(message, LOSSY) !== undefined
      : this.signals?.send(message, 0) === true;
  }

  /** Resolves once its connection has closed. */
  end(): Promise<void> {
    this.ending.abort();
    clearTimeout(this.timer);
    return this.session.close();
  }

  private async dial(options: RoomOptions, relay: Promise<ServerAddress>): Promise<void> {
    const media = this.session.connectionListener;
    const onBlock = (data: Bytes): void => {
      if (data[0] === DATA) this.onMessage(data);
      else media.onBlock(data);
    };
    const { signal } = this.ending;
    this.connection = await connect(
      await relay,
      { ...media, onBlock },
      { ...options.connection, signal },
    );
  }

  /** Not before the connection opens, or an attempt that was given up would still take the seat. */
  private askToJoin(): void {
    if (!this.opened || !this.events) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.fail("unreachable", "no answer came to the request to join; is it a relay?");
    }, ANSWER_TIMEOUT_MILLIS);
    const [lines, hello] = this.events.greeting();
    this.signals = this.session.publish({ ...TrackSpec.data("join", SIGNALS), priority: PRIORITY });
    this.signals.send(lines, 0);
    this.send(hello);
  }

  private onTrack(track: IncomingTrack): FrameListener | undefined {
    const { source, name, codec } = track.spec;
    if (codec.kind !== "data") return this.events?.onTrack(track);
    if (source !== "" || name !== "joined" || codec.name !== SIGNALS.name) return undefined;
    return {
      onFrame: (frame) => {
        this.onMessage(frame.data);
      },
    };
  }

  private onMessage(message: Bytes): void {
    if (this.hasEnded) return;
    try {
      const signal = decodeSignal(message);
      if (signal?.name === "retry") {
        this.fail("unreachable", signal.reason);
      } else if (signal?.name === "redirect") {
        this.events?.onSignal(signal);
      } else if (signal && this.welcomed !== (signal.name === "welcome")) {
        this.welcomed = true;
        clearTimeout(this.timer);
        this.events?.onSignal(signal);
      }
    } catch (error) {
      if (!(error instanceof BrokenPeer)) throw error;
      this.fail("incompatible", `the relay broke the protocol: ${error.message}`);
    }
  }

  private onClosed({ kind, message }: CloseReason): void {
    // A call that has worked is worth another connection, whatever broke this one.
    const incompatible = kind === "protocol-error" && !this.welcomed;
    this.fail(kind === "refused" ? kind : incompatible ? "incompatible" : "unreachable", message);
  }

  private fail(kind: RoomError["kind"], words: string): void {
    if (this.hasEnded) return;
    if (this.events) this.events.onLost(new RoomError(kind, words));
    else void this.end();
  }
}
