import { BrokenPeer } from "../util/fields.js";

/** Bounds what a peer can make a session hold. */
export class Budget {
  constructor(
    private itemsLeft: number,
    private bytesLeft: number,
  ) {}

  tryTake(sizeBytes: number): boolean {
    if (this.itemsLeft === 0 || sizeBytes > this.bytesLeft) return false;
    this.itemsLeft--;
    this.bytesLeft -= sizeBytes;
    return true;
  }

  /** For what cannot be discarded. A peer that keeps to its outbox's window always fits. */
  take(sizeBytes: number): void {
    if (!this.tryTake(sizeBytes)) {
      throw new BrokenPeer("too many messages are waiting for an earlier one");
    }
  }

  release(sizeBytes: number): void {
    this.itemsLeft++;
    this.bytesLeft += sizeBytes;
  }
}
