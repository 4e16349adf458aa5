import type { Bytes } from "../util/fields.js";
import type { Connection } from "./connection.js";

/** How a block is to be delivered. With no deadline it is reliable. */
export interface Delivery {
  readonly deadlineMillis?: number;
  /** From 0, the first and the default, to 255. */
  readonly priority?: number;
}

export type DropReason = "deadline" | "retreated" | "cancelled-by-peer" | "connection-closed";

/** Why a connection ended, or could not be made. */
export interface CloseReason {
  /** A browser does not say why it could not connect, so every such cause is `unreachable`. */
  readonly kind:
    "closed-here" | "closed-by-peer" | "unreachable" | "timed-out" | "refused" | "protocol-error";
  /** It may hold text from the peer. */
  readonly message: string;
}

export class ConnectFailedError extends Error {
  constructor(readonly reason: CloseReason) {
    super(reason.message);
  }
}

/** The path toward the server, as the server measures it. */
export interface NetworkEstimate {
  /** The rate that the encoders should run at together. */
  readonly targetBitsPerSecond: number;
  readonly roundTripMillis: number;
  /** The time that blocks spend in the browser's and the network's queues. */
  readonly queueDelayMillis: number;
  /** The bytes that still wait in the page. */
  readonly waitingBytes: number;
}

export interface ConnectionListener {
  onOpen?(connection: Connection): void;
  /** A block arrived whole. Blocks may arrive in any order, and dropped ones go unnoticed. */
  onBlock?(data: Bytes): void;
  onDelivered?(blockId: number, onTime: boolean): void;
  /** This end gave up on a block. What was under way may still complete it. */
  onDropped?(blockId: number, reason: DropReason): void;
  /** The last call. Every block has had its outcome. */
  onClosed?(reason: CloseReason): void;
}

export interface ServerAddress {
  /** Such as `https://relay.example.org:4433/`. */
  readonly url: string;
  /** Certificates to trust by their SHA-256 hash, in hexadecimal, in place of an authority's. */
  readonly fingerprints?: readonly string[];
}

export interface RateLimits {
  readonly minBitsPerSecond: number;
  readonly startBitsPerSecond: number;
  readonly maxBitsPerSecond: number;
}

export interface ConnectionOptions {
  /** The bounds of the target rate. Default: 50 kbit/s, 600 kbit/s and 8 Mbit/s. */
  readonly rateLimits?: RateLimits;
  /** Default: 10 s. */
  readonly handshakeTimeoutMillis?: number;
  /** Gives up connecting. */
  readonly signal?: AbortSignal;
}
