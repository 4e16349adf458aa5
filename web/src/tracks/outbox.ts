import type { Connection } from "../blocks/connection.js";
import type { Bytes } from "../util/fields.js";
import { type Command, encodeCommand } from "./wire.js";

export const WINDOW_MESSAGES = 4096;
export const WINDOW_BYTES = 4 << 20;

interface Entry {
  readonly block: Bytes;
  readonly priority: number;
  readonly whenDelivered?: () => void;
  delivered?: true;
}

/**
 * Sends commands and data messages, and offers them again when the connection refuses them. A
 * message keeps its room until it and all before it have arrived, which bounds the peer's memory.
 */
export class Outbox {
  /** True once a message can never arrive, which leaves the peer waiting for it for ever. */
  failed = false;

  private readonly window: Entry[] = [];
  private readonly unsent: Entry[] = [];
  private readonly byBlockId = new Map<number, Entry>();
  private connection: Connection | undefined;
  private windowBytes = 0;
  private nextCommand = 0;

  open(connection: Connection): void {
    this.connection = connection;
    this.flush();
  }

  /** Takes a data message if the window has room. */
  offer(block: Bytes, priority: number, whenDelivered: () => void): boolean {
    return this.add({ block, priority, whenDelivered }, 1);
  }

  /** Commands cannot wait for room, so they have a second window's worth. */
  send(command: Command): void {
    const block = encodeCommand(this.nextCommand++, command);
    if (!this.add({ block, priority: 0 }, 2)) this.failed = true;
  }

  flush(): void {
    for (let next = this.unsent[0]; next && this.connection; next = this.unsent[0]) {
      this.failed ||= next.block.length > this.connection.maxBlockBytes;
      if (this.failed) return;
      const blockId = this.connection.send(next.block, { priority: next.priority });
      if (blockId === undefined) return;
      this.byBlockId.set(blockId, next);
      this.unsent.shift();
    }
  }

  onDelivered(blockId: number): void {
    const entry = this.byBlockId.get(blockId);
    if (!entry) return;
    this.byBlockId.delete(blockId);
    entry.delivered = true;
    entry.whenDelivered?.();
    while (this.window[0]?.delivered) this.windowBytes -= this.window.shift()?.block.length ?? 0;
  }

  onDropped(blockId: number): void {
    if (this.byBlockId.delete(blockId)) this.failed = true;
  }

  private add(entry: Entry, windows: number): boolean {
    const bytes = this.windowBytes + entry.block.length;
    if (this.window.length >= windows * WINDOW_MESSAGES || bytes > windows * WINDOW_BYTES) {
      return false;
    }
    this.windowBytes = bytes;
    this.window.push(entry);
    this.unsent.push(entry);
    this.flush();
    return true;
  }
}
