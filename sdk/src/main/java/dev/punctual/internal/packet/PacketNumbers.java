package dev.punctual.internal.packet;

/** What {@link PacketProtection} keeps of one path's packet numbers. */
public final class PacketNumbers {
  final int pathId;

  long largestSealed = -1;
  long largestOpened = -1;

  // The first packet each way under the latest keys that this path has used, and their generation.
  long firstSealed = Long.MAX_VALUE;
  long sendGeneration = -1;
  long firstOpened;
  long receiveGeneration = -1;

  /** The ID is part of each nonce, so a connection must make only one of these for it. */
  public PacketNumbers(long pathId) {
    this.pathId = (int) pathId;
  }

  /** The number of the last packet sealed, or -1. */
  public long largestSealed() {
    return largestSealed;
  }
}
