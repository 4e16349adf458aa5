package dev.punctual.dtp.internal.receive;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.FINAL_SIZE_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.RangeSet;
import dev.punctual.dtp.internal.frame.BlockInfo;
import java.util.ArrayList;

/** One block at the receiver, from its first frame until it is whole or cancelled. */
public final class InboundBlock {
  /** The size of a block before BLOCK_INFO or FIN has told it. */
  public static final int UNKNOWN_SIZE = -1;

  // Gaps cost memory and time, so a peer may leave only about as many as real packets could.
  private static final int FREE_GAPS = 16;
  private static final int BYTES_PER_GAP = 256;

  // Each new gap moves the others, so past this many they take a full packet on either side.
  private static final int MANY_GAPS = 1024;
  private static final int BYTES_PER_GAP_OF_MANY = 2048;
  private static final int MOST_GAPS = 8192;

  final RangeSet received = new RangeSet();
  final ArrayList<PendingGroup> groups = new ArrayList<>();
  final BlockBuffer buffer = new BlockBuffer();

  /** What the frames with its data and repair took, repeats included. */
  long paidBytes;

  /** Its part of {@link BlockMemory#heldBytes}. */
  int countedBytes;

  /** The highest offset that the sender is known to have reached: what the block is charged. */
  int reachedBytes;

  boolean unwanted;

  private long id;
  private int sizeBytes;
  private long infoPacketNumber;
  private long priority;
  private long deadlineMicros;
  private long startUnixMicros;
  private long firstArrivalMicros;

  void reset(long id) {
    this.id = id;
    paidBytes = 0;
    reachedBytes = 0;
    unwanted = false;
    sizeBytes = UNKNOWN_SIZE;
    infoPacketNumber = -1;
    priority = 0;
    deadlineMicros = BlockInfo.NO_DEADLINE;
    startUnixMicros = BlockInfo.NO_START;
  }

  public long id() {
    return id;
  }

  /** The size, or {@link #UNKNOWN_SIZE}. */
  public int sizeBytes() {
    return sizeBytes;
  }

  /** True once BLOCK_INFO has arrived. Until then the block is reliable, at priority 0. */
  public boolean hasInfo() {
    return infoPacketNumber >= 0;
  }

  /** The priority as the peer sent it, in any range. */
  public long priority() {
    return priority;
  }

  /** The deadline as a duration, or {@link BlockInfo#NO_DEADLINE}. */
  public long deadlineMicros() {
    return deadlineMicros;
  }

  /** When the sender took the block, on its clock; or {@link BlockInfo#NO_START}. */
  public long startUnixMicros() {
    return startUnixMicros;
  }

  /** When the first BLOCK_INFO arrived. */
  public long firstArrivalMicros() {
    return firstArrivalMicros;
  }

  /** Whether the buffer's array has a place for all that the sender has reached. */
  boolean hasRoom() {
    return buffer.array().length >= reachedBytes;
  }

  boolean isWhole() {
    return received.valueCount() == sizeBytes;
  }

  /** Keeps the newest information: an update can overtake the frame that it replaces. */
  void setInfo(BlockInfo info, long packetNumber, long arrivalMicros) {
    if (!hasInfo()) {
      firstArrivalMicros = arrivalMicros;
    }
    if (packetNumber >= infoPacketNumber) {
      infoPacketNumber = packetNumber;
      priority = info.priority;
      deadlineMicros = info.deadlineMicros;
      startUnixMicros = info.startUnixMicros;
    }
  }

  void setSize(int sizeBytes) throws ProtocolViolation {
    if (sizeBytes < reachedBytes
        || (this.sizeBytes != UNKNOWN_SIZE && this.sizeBytes != sizeBytes)) {
      throw sizeChanged();
    }
    this.sizeBytes = sizeBytes;
  }

  /** Returns true if any of the bytes are new. */
  boolean markReceived(int start, int end) throws ProtocolViolation {
    long newBytes = received.add(start, end);
    if (received.rangeCount() > allowedGaps()) {
      throw new ProtocolViolation(PROTOCOL_VIOLATION, "block " + id + " is in too many pieces");
    }
    return newBytes > 0;
  }

  private int allowedGaps() {
    int many = Math.max(MANY_GAPS, Math.min(reachedBytes / BYTES_PER_GAP_OF_MANY, MOST_GAPS));
    return FREE_GAPS + Math.min(reachedBytes / BYTES_PER_GAP, many);
  }

  ProtocolViolation sizeChanged() {
    return new ProtocolViolation(FINAL_SIZE_ERROR, "the size of block " + id + " changed");
  }
}
