import { BrokenPeer, type Bytes, Reader, Writer } from "../util/fields.js";
import type { Delivery, RateLimits } from "./types.js";

const SIGNATURE = 0x70756e63;
const VERSION = 1;

/** What the server says in a datagram. Each replaces the last. */
export interface Report {
  readonly sequence: number;
  readonly targetBitsPerSecond: number;
  /** How much may be written that has not been reported. */
  readonly windowBytes: number;
  readonly roundTripMillis: number;
  readonly queueDelayMillis: number;
  /** How far the latest blocks have come. */
  readonly progress: readonly (readonly [blockId: number, bytes: number])[];
}

/** What the page first writes on its two-way stream. */
export function encodeGreeting(rates: RateLimits): Bytes {
  return new Writer()
    .number(SIGNATURE, VERSION)
    .number(rates.minBitsPerSecond, rates.startBitsPerSecond, rates.maxBitsPerSecond)
    .toBytes();
}

/** The largest block, from the first three numbers that the server writes there. */
export function decodeAnswer([signature, version = 0, maxBlockBytes = 0]: number[]): number {
  if (signature !== SIGNATURE || version < VERSION) {
    throw new BrokenPeer("the server is not a Punctual server");
  }
  return maxBlockBytes;
}

/** Each later number is a receipt. */
export function decodeReceipt(receipt: number): [blockId: number, onTime: boolean] {
  return [Math.floor(receipt / 2), receipt % 2 === 0];
}

/** What goes before each block. */
export function encodeLabel(
  blockId: number,
  writtenMillis: number,
  waitedMillis: number,
  delivery: Delivery,
): Bytes {
  const deadlineMillis = Math.ceil(delivery.deadlineMillis ?? 0);
  return new Writer()
    .number(blockId, writtenMillis, waitedMillis, deadlineMillis, delivery.priority ?? 0)
    .toBytes();
}

export function decodeReport(datagram: Bytes): Report {
  const reader = new Reader(datagram);
  const progress: [number, number][] = [];
  const report = {
    sequence: reader.number(),
    targetBitsPerSecond: reader.number(),
    windowBytes: reader.number(),
    roundTripMillis: reader.number(),
    queueDelayMillis: reader.number(),
    progress,
  };
  while (reader.hasNumber()) progress.push([reader.number(), reader.number()]);
  return report;
}
