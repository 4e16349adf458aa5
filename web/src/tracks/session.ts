import type { Connection } from "../blocks/connection.js";
import type { CloseReason, ConnectionListener, NetworkEstimate } from "../blocks/types.js";
import { safely } from "../util/calls.js";
import { BrokenPeer, type Bytes } from "../util/fields.js";
import { Budget } from "./budget.js";
import { Outbox, WINDOW_BYTES, WINDOW_MESSAGES } from "./outbox.js";
import { Publisher } from "./publisher.js";
import type { TrackSpec } from "./spec.js";
import { Subscriber } from "./subscriber.js";
import type {
  EncoderListener,
  FrameListener,
  IncomingTrack,
  OutgoingTrack,
  Playout,
} from "./types.js";
import { type Command, decodeMessage, VERSION } from "./wire.js";

const TICK_MILLIS = 10;
const DRAIN_MILLIS = 1000;
const MAX_REASON_CHARS = 255;

/** An incoming track of a session, whose rate can be limited too. */
export type SessionTrack = IncomingTrack & { limitRate(bitsPerSecond: number): void };

export interface MediaListener {
  onOpen?(session: MediaSession): void;
  /** Returns what gets the track's frames, or nothing to ignore them. */
  onTrack(track: SessionTrack): FrameListener | undefined;
  /** The last call. Every track has ended. */
  onClosed?(reason: CloseReason): void;
}

/** The tracks that a page and a server exchange over one connection. */
export class MediaSession {
  /** What to connect with. It serves one connection: to reconnect, make a new session. */
  readonly connectionListener: Required<ConnectionListener>;

  private readonly outbox = new Outbox();
  private readonly publisher = new Publisher(this.outbox);
  private readonly subscriber: Subscriber;
  private readonly commands = new Map<number, [Command, sizeBytes: number]>();
  private readonly commandBudget = new Budget(2 * WINDOW_MESSAGES, 2 * WINDOW_BYTES);
  private nextCommand = 0;
  private ticker: ReturnType<typeof setInterval> | undefined;
  private ending: CloseReason | undefined;

  constructor(
    playout: Playout,
    private readonly listener: MediaListener,
  ) {
    this.subscriber = new Subscriber(playout, this.outbox, (track) => {
      safely(() => (track.listener = listener.onTrack(track)));
    });
    this.outbox.send({ name: "hello", version: VERSION });
    this.connectionListener = {
      onOpen: (connection) => {
        this.onOpen(connection);
      },
      onBlock: (data) => {
        this.onBlock(data);
      },
      onDelivered: (blockId, onTime) => {
        this.outbox.onDelivered(blockId);
        this.publisher.takeOutcome(blockId)?.onDelivered(blockId, onTime);
      },
      onDropped: (blockId, reason) => {
        if (reason !== "connection-closed") this.outbox.onDropped(blockId);
        this.publisher.takeOutcome(blockId)?.onDropped(blockId);
      },
      onClosed: (reason) => {
        this.stop(reason);
        listener.onClosed?.(this.ending ?? reason);
      },
    };
  }

  /** Announces a track to the peer, now or when the connection opens. */
  publish(spec: TrackSpec, encoder?: EncoderListener): OutgoingTrack {
    return this.publisher.publish(spec, encoder);
  }

  /** Undefined until the connection opens. */
  estimate(): NetworkEstimate | undefined {
    return this.publisher.connection?.estimate();
  }

  /** Waits up to a second for what has been sent to arrive, and closes the connection. */
  close(): Promise<void> {
    return this.end({ kind: "closed-here", message: "closed by this end" }, DRAIN_MILLIS);
  }

  private onOpen(connection: Connection): void {
    if (this.ending || this.publisher.connection) {
      void connection.close();
      return;
    }
    this.publisher.connection = connection;
    this.outbox.open(connection);
    this.ticker = setInterval(() => {
      this.tick();
    }, TICK_MILLIS);
    this.listener.onOpen?.(this);
  }

  private tick(): void {
    const nowMillis = performance.now();
    this.outbox.flush();
    this.subscriber.poll(nowMillis);
    this.publisher.poll(nowMillis);
    if (this.outbox.failed) {
      void this.end(
        { kind: "protocol-error", message: "the peer does not take reliable messages" },
        0,
      );
    }
  }

  private onBlock(data: Bytes): void {
    if (this.ending) return;
    try {
      const message = decodeMessage(data);
      if (message && "frame" in message) {
        this.subscriber.onFrame({ ...message.frame, arrivedMillis: performance.now() });
      } else if (message) {
        this.onCommand(message.sequence, message.command, data.length);
      }
    } catch (error) {
      if (!(error instanceof BrokenPeer)) throw error;
      const reason = printable(error.message);
      this.outbox.send({ name: "goodbye", refused: false, reason });
      void this.end({ kind: "protocol-error", message: reason }, DRAIN_MILLIS);
    }
  }

  private onCommand(sequence: number, command: Command, sizeBytes: number): void {
    if (sequence === 0 && !(command.name === "hello" && command.version >= VERSION)) {
      throw new BrokenPeer("the first command must be a greeting, of version 1 or later");
    }
    if (sequence < this.nextCommand || this.commands.has(sequence)) {
      throw new BrokenPeer(`command ${sequence} came twice`);
    }
    this.commandBudget.take(sizeBytes);
    this.commands.set(sequence, [command, sizeBytes]);
    for (let next; (next = this.commands.get(this.nextCommand));) {
      this.commands.delete(this.nextCommand++);
      this.commandBudget.release(next[1]);
      this.apply(next[0]);
    }
  }

  private apply(command: Command): void {
    if (command.name === "announce") {
      this.subscriber.onAnnounce(command.spec);
    } else if (command.name === "end") {
      this.subscriber.onEnd(command.trackId, command.nextSequence, performance.now());
    } else if (command.name === "key-frame-request") {
      this.publisher.find(command.trackId)?.onKeyFrameRequest(command.fromSequence);
    } else if (command.name === "rate-limit") {
      const track = this.publisher.find(command.trackId);
      if (track) track.share.peersLimit = command.bitsPerSecond;
    } else if (command.name === "goodbye") {
      const kind = command.refused ? "refused" : "protocol-error";
      void this.end({ kind, message: printable(command.reason) }, 0);
    }
  }

  private async end(reason: CloseReason, drainMillis: number): Promise<void> {
    this.outbox.flush();
    this.stop(reason);
    await this.publisher.connection?.close(drainMillis);
  }

  private stop(reason: CloseReason): void {
    this.ending ??= reason;
    clearInterval(this.ticker);
    this.commands.clear();
    this.publisher.stop();
    this.subscriber.stop();
  }
}

function printable(text: string): string {
  return text.slice(0, MAX_REASON_CHARS).replace(/\p{Cc}/gu, " ");
}
