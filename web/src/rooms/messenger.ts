import { checkRange } from "../util/checks.js";
import { type Bytes, utf8 } from "../util/fields.js";
import type { RoomContext } from "./context.js";
import type { Member } from "./member.js";
import { Opener, Sealer } from "./sframe.js";
import type { Reliability } from "./types.js";

const MAX_MESSAGE_BYTES = 64 << 10;

// A relay's allowance.
const MILLIS_PER_MESSAGE = 1000 / 200;
const MILLIS_PER_BYTE = 1000 / (128 << 10);
const BURST_MILLIS = 5000;

/** Sends and receives the application's messages. */
export class Messenger {
  /** One for each, so that lossy messages that overtake do not make a reliable one look old. */
  private readonly sealers: Record<Reliability, Sealer> | undefined;
  private paidUntilMillis = 0;

  constructor(private readonly room: RoomContext) {
    this.sealers = room.key && { reliable: new Sealer(room.key), lossy: new Sealer(room.key) };
  }

  send(peerId: bigint, message: Uint8Array, reliability: Reliability): boolean {
    checkRange("a message's size", message.length, 0, MAX_MESSAGE_BYTES);
    const { joined: visit, self } = this.room;
    if (!visit || !self.canPublish || !this.pay(message.length)) return false;
    const send = (payload: Uint8Array): boolean =>
      visit.offer({ name: "data", peerId, payload }, reliability);
    if (!this.sealers) return send(message);
    void this.sealers[reliability].seal(message, utf8(self.identity)).then(send);
    return true;
  }

  async onData(sender: Member | undefined, payload: Bytes): Promise<void> {
    if (!sender?.readable) return;
    const { key } = this.room;
    const message = key
      ? await (sender.messageOpener ??= new Opener(key)).open(payload, utf8(sender.identity))
      : payload;
    if (message === "unreadable") this.room.reportUnreadable(sender);
    else if (message !== "replayed")
      this.room.tell((listener) => listener.onMessage?.(sender, message));
  }

  private pay(sizeBytes: number): boolean {
    const nowMillis = performance.now();
    const costMillis = Math.max(MILLIS_PER_MESSAGE, sizeBytes * MILLIS_PER_BYTE);
    const untilMillis = Math.max(this.paidUntilMillis, nowMillis) + costMillis;
    if (untilMillis > nowMillis + BURST_MILLIS) return false;
    this.paidUntilMillis = untilMillis;
    return true;
  }
}
