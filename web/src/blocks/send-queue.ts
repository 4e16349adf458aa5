import type { Bytes } from "../util/fields.js";
import type { Delivery, DropReason } from "./types.js";
import type { Report } from "./wire.js";

/** One block's way out. */
export interface BlockStream {
  write(piece: Bytes, last: boolean): void;
  abort(): void;
}

export interface SendEvents {
  open(blockId: number, delivery: Delivery, startMillis: number): BlockStream;
  onDelivered(blockId: number, onTime: boolean): void;
  onDropped(blockId: number, reason: DropReason): void;
}

interface Block {
  readonly id: number;
  readonly data: Bytes;
  readonly delivery: Delivery;
  readonly priority: number;
  readonly startMillis: number;
  readonly dueMillis: number;
  stream?: BlockStream;
  writtenBytes: number;
  arrivedBytes: number;
}

const MAX_PENDING_BLOCKS = 4096;
const MAX_PENDING_BYTES = 8 << 20;
const PACKET_BYTES = 1200;
const FIRST_WINDOW_BYTES = 12_000;

/** How far past the window a small block of the first priority, such as audio, may still go. */
const URGENT_ROOM_BYTES = 64 << 10;

/** About what a block's stream costs beside its bytes, so that empty ones fill the window too. */
const STREAM_BYTES = 32;

/** Beyond the round trip, how long after its deadline a block's receipt is waited for. */
const RECEIPT_PATIENCE_MILLIS = 100;

/**
 * Decides what the browser is given, and when. A browser shares the link equally among all that it
 * has been given and cannot take it back, so blocks wait here, where the order is ours, and only a
 * window of bytes is ever under way.
 */
export class SendQueue {
  /** The bytes that the browser has not been given. */
  waitingBytes = 0;

  private readonly pending = new Map<number, Block>();
  /** By priority, and then by age. */
  private readonly waiting: Block[] = [];
  private nextId = 0;
  private pendingBytes = 0;
  private underWayBytes = 0;
  private windowBytes = FIRST_WINDOW_BYTES;
  private roundTripMillis = 100;

  constructor(private readonly events: SendEvents) {}

  get isEmpty(): boolean {
    return this.pending.size === 0;
  }

  /** Takes a block and returns its ID, unless there is no room. */
  add(data: Bytes, delivery: Delivery, nowMillis: number): number | undefined {
    const full = this.pendingBytes + data.length > MAX_PENDING_BYTES && !this.isEmpty;
    if (full || this.pending.size === MAX_PENDING_BLOCKS) return undefined;
    const block: Block = {
      id: this.nextId++,
      data,
      delivery,
      priority: delivery.priority ?? 0,
      startMillis: nowMillis,
      dueMillis: nowMillis + (delivery.deadlineMillis ?? Infinity),
      writtenBytes: 0,
      arrivedBytes: 0,
    };
    this.pending.set(block.id, block);
    const place = this.waiting.findLastIndex((other) => other.priority <= block.priority) + 1;
    this.waiting.splice(place, 0, block);
    this.pendingBytes += data.length;
    this.waitingBytes += data.length;
    this.writeWhatFits();
    return block.id;
  }

  onReport(report: Report): void {
    this.windowBytes = report.windowBytes;
    this.roundTripMillis = report.roundTripMillis;
    for (const [blockId, bytes] of report.progress) {
      const block = this.pending.get(blockId);
      if (block) {
        const newBytes = Math.max(0, Math.min(bytes, block.writtenBytes) - block.arrivedBytes);
        block.arrivedBytes += newBytes;
        this.underWayBytes -= newBytes;
      }
    }
    this.writeWhatFits();
  }

  onReceipt(blockId: number, onTime: boolean): void {
    const block = this.pending.get(blockId);
    if (block) {
      this.forget(block);
      this.events.onDelivered(blockId, onTime);
      this.writeWhatFits();
    }
  }

  drop(blockId: number, reason: DropReason): void {
    const block = this.pending.get(blockId);
    if (block) {
      this.forget(block);
      block.stream?.abort();
      this.events.onDropped(blockId, reason);
    }
  }

  /** Drops what can no longer arrive in time, and gives its room to what can. */
  expire(nowMillis: number): void {
    for (const block of this.pending.values()) {
      const written = block.stream !== undefined && block.writtenBytes === block.data.length;
      const graceMillis = written
        ? this.roundTripMillis + RECEIPT_PATIENCE_MILLIS
        : -this.roundTripMillis / 4;
      if (nowMillis > block.dueMillis + graceMillis) this.drop(block.id, "deadline");
    }
    this.writeWhatFits();
  }

  close(): void {
    for (const blockId of this.pending.keys()) this.drop(blockId, "connection-closed");
  }

  private writeWhatFits(): void {
    for (let index = 0, block = this.waiting[0]; block; block = this.waiting[index]) {
      const urgent = block.priority === 0 && block.data.length <= PACKET_BYTES;
      const roomBytes = this.windowBytes + (urgent ? URGENT_ROOM_BYTES : 0) - this.underWayBytes;
      if (roomBytes > 0) {
        if (this.write(block, Math.max(roomBytes, PACKET_BYTES))) this.waiting.splice(index, 1);
      } else if (block.priority === 0) {
        index++;
      } else {
        return;
      }
    }
  }

  /** Returns true if that was the last of the block. */
  private write(block: Block, mostBytes: number): boolean {
    if (!block.stream) {
      block.stream = this.events.open(block.id, block.delivery, block.startMillis);
      this.underWayBytes += STREAM_BYTES;
    }
    const piece = block.data.subarray(block.writtenBytes, block.writtenBytes + mostBytes);
    block.writtenBytes += piece.length;
    this.waitingBytes -= piece.length;
    this.underWayBytes += piece.length;
    const last = block.writtenBytes === block.data.length;
    block.stream.write(piece, last);
    return last;
  }

  private forget(block: Block): void {
    this.pending.delete(block.id);
    const index = this.waiting.indexOf(block);
    if (index >= 0) this.waiting.splice(index, 1);
    this.pendingBytes -= block.data.length;
    this.waitingBytes -= block.data.length - block.writtenBytes;
    if (block.stream) this.underWayBytes -= STREAM_BYTES + block.writtenBytes - block.arrivedBytes;
  }
}
