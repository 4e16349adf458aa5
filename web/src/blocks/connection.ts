import { ignore, messageOf, safely, sleep } from "../util/calls.js";
import { checkRange } from "../util/checks.js";
import { BrokenPeer, type Bytes } from "../util/fields.js";
import { SendQueue } from "./send-queue.js";
import { chunksOf, OutgoingStream, readBlock } from "./streams.js";
import type { CloseReason, ConnectionListener, Delivery, NetworkEstimate } from "./types.js";
import { decodeReceipt, decodeReport, encodeLabel, type Report } from "./wire.js";

const TICK_MILLIS = 20;
const LONGEST_DEADLINE_MILLIS = 24 * 3_600_000;
const DATAGRAMS_HELD = 16;

/** The server reports at least once a second. */
const SILENCE_MILLIS = 5000;

/** A longer wait for a tick shows that the page was frozen, and is not blamed on the server. */
const LONGEST_TICK_MILLIS = 1000;

/** When the server closes, the time to read the blocks that have already reached the browser. */
const LAST_READS_MILLIS = 100;

/** A WebTransport session that carries blocks both ways. `connect` makes one. */
export class Connection {
  private readonly queue: SendQueue;
  private readonly ticker: ReturnType<typeof setInterval>;
  private report: Omit<Report, "windowBytes" | "progress">;
  private state: "open" | "draining" | "closed" = "open";
  private tickedMillis = performance.now();
  private silentMillis = 0;

  /** @internal */
  constructor(
    private readonly transport: WebTransport,
    receipts: AsyncIterable<number>,
    /** The largest block that the server takes or sends. */
    readonly maxBlockBytes: number,
    startBitsPerSecond: number,
    private readonly listener: ConnectionListener,
  ) {
    this.report = {
      sequence: 0,
      targetBitsPerSecond: startBitsPerSecond,
      roundTripMillis: 0,
      queueDelayMillis: 0,
    };
    this.queue = new SendQueue({
      open: (blockId, delivery, startMillis) => this.openStream(blockId, delivery, startMillis),
      onDelivered: (blockId, onTime) => {
        this.tell(() => listener.onDelivered?.(blockId, onTime));
      },
      onDropped: (blockId, reason) => {
        this.tell(() => listener.onDropped?.(blockId, reason));
      },
    });
    this.ticker = setInterval(() => {
      this.tick();
    }, TICK_MILLIS);
    this.tell(() => listener.onOpen?.(this));
    transport.closed.then(
      () => {
        this.end({ kind: "closed-by-peer", message: "the server closed the connection" });
      },
      (error: unknown) => {
        this.end({ kind: "unreachable", message: `the connection was lost: ${messageOf(error)}` });
      },
    );
    for (const reading of [this.readReceipts(receipts), this.readReports(), this.readBlocks()]) {
      reading.catch((error: unknown) => {
        // Any other failure is the session's, which `closed` reports.
        if (error instanceof BrokenPeer)
          this.end({ kind: "protocol-error", message: error.message });
      });
    }
  }

  get isOpen(): boolean {
    return this.state === "open";
  }

  /**
   * Copies the bytes and sends them as one block, which gets exactly one outcome.
   *
   * @returns its ID; undefined if the buffer is full or the connection is not open
   */
  send(data: Uint8Array, delivery: Delivery = {}): number | undefined {
    checkRange("a block's size", data.length, 0, this.maxBlockBytes);
    checkRange("a priority", delivery.priority ?? 0, 0, 255);
    checkRange(
      "a deadline",
      delivery.deadlineMillis ?? 1,
      Number.MIN_VALUE,
      LONGEST_DEADLINE_MILLIS,
    );
    return this.isOpen
      ? this.queue.add(new Uint8Array(data), delivery, performance.now())
      : undefined;
  }

  /** Withdraws a block, if it has no outcome yet. */
  retreat(blockId: number): void {
    this.queue.drop(blockId, "retreated");
  }

  estimate(): NetworkEstimate {
    const { targetBitsPerSecond, roundTripMillis, queueDelayMillis } = this.report;
    const { waitingBytes } = this.queue;
    return { targetBitsPerSecond, roundTripMillis, queueDelayMillis, waitingBytes };
  }

  /** Refuses new blocks, waits up to `drainMillis` for the pending ones, and closes. */
  async close(drainMillis = 0): Promise<void> {
    if (this.isOpen) this.state = "draining";
    const untilMillis = performance.now() + drainMillis;
    while (!this.queue.isEmpty && performance.now() < untilMillis) await sleep(TICK_MILLIS);
    this.end({ kind: "closed-here", message: "closed by this end" });
  }

  private openStream(blockId: number, delivery: Delivery, startMillis: number): OutgoingStream {
    const label = (): Bytes => {
      const nowMillis = performance.now();
      return encodeLabel(blockId, nowMillis, nowMillis - startMillis, delivery);
    };
    return new OutgoingStream(this.transport, delivery.priority ?? 0, label, () => {
      // If the whole session has failed, that is known by then and is the better reason.
      setTimeout(() => {
        this.queue.drop(blockId, "cancelled-by-peer");
      }, LAST_READS_MILLIS);
    });
  }

  private tick(): void {
    const nowMillis = performance.now();
    this.queue.expire(nowMillis);
    this.silentMillis += Math.min(nowMillis - this.tickedMillis, LONGEST_TICK_MILLIS);
    this.tickedMillis = nowMillis;
    if (this.silentMillis > SILENCE_MILLIS) {
      this.end({ kind: "timed-out", message: "the server has stopped answering" });
    }
  }

  private async readReceipts(receipts: AsyncIterable<number>): Promise<void> {
    for await (const receipt of receipts) {
      this.silentMillis = 0;
      this.queue.onReceipt(...decodeReceipt(receipt));
    }
    if (this.isOpen) this.state = "draining";
    await sleep(LAST_READS_MILLIS);
    this.end({ kind: "closed-by-peer", message: "the server closed the connection" });
  }

  private async readReports(): Promise<void> {
    const { datagrams } = this.transport;
    datagrams.incomingHighWaterMark = DATAGRAMS_HELD;
    for await (const datagram of chunksOf(datagrams.readable as ReadableStream<Bytes>)) {
      const report = decodeReport(datagram);
      this.silentMillis = 0;
      if (report.sequence > this.report.sequence) {
        this.report = report;
        this.queue.onReport(report);
      }
    }
  }

  private async readBlocks(): Promise<void> {
    const streams = this.transport.incomingUnidirectionalStreams;
    for await (const stream of chunksOf(streams as ReadableStream<ReadableStream<Bytes>>)) {
      this.silentMillis = 0;
      readBlock(stream, this.maxBlockBytes).then((data) => {
        if (data && this.state !== "closed") this.tell(() => this.listener.onBlock?.(data));
      }, ignore);
    }
  }

  private end(reason: CloseReason): void {
    if (this.state === "closed") return;
    this.state = "closed";
    clearInterval(this.ticker);
    this.queue.close();
    this.tell(() => this.listener.onClosed?.(reason));
    try {
      this.transport.close();
    } catch {
      // Firefox throws if the session has already failed.
    }
  }

  /** Later and in order, so that a listener is never called from inside a call of its own. */
  private tell(call: () => void): void {
    queueMicrotask(() => {
      safely(call);
    });
  }
}
