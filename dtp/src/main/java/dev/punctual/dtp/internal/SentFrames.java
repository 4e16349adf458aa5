package dev.punctual.dtp.internal;

import java.util.Arrays;

/** What one packet carried, kept until it is acknowledged or lost. The packet's size bounds it. */
public final class SentFrames {
  /** The frames whose fate matters. */
  public enum Kind {
    /** Block bytes: an offset and a length. */
    DATA,
    /** A repair symbol: its group's offset. */
    REPAIR,
    BLOCK_INFO_UPDATE,
    RESET_STREAM,
    STOP_SENDING,
    /** MAX_DATA and MAX_STREAMS, which travel together. */
    CREDIT,
    /** A frame that concerns no block. Its numbers mean what its writer wants. */
    OTHER
  }

  private static final int KEPT_FRAMES = 16;

  private Kind[] kinds = new Kind[1];
  private long[] fields = new long[2];
  private int size;

  /** The path that the packet took. */
  public long pathId;

  public int size() {
    return size;
  }

  public Kind kind(int frame) {
    return kinds[frame];
  }

  public long blockId(int frame) {
    return fields[2 * frame];
  }

  public int offset(int frame) {
    return (int) (fields[2 * frame + 1] >> 32);
  }

  public int lengthBytes(int frame) {
    return (int) fields[2 * frame + 1];
  }

  public void add(Kind kind, long blockId, int offset, int lengthBytes) {
    if (size == kinds.length) {
      kinds = Arrays.copyOf(kinds, 2 * size);
      fields = Arrays.copyOf(fields, 4 * size);
    }
    kinds[size] = kind;
    fields[2 * size] = blockId;
    fields[2 * size + 1] = (long) offset << 32 | lengthBytes;
    size++;
  }

  /** Makes the record ready for another packet. It does not keep the size of its fullest ever. */
  public void clear() {
    if (kinds.length > KEPT_FRAMES && size <= kinds.length / 4) {
      kinds = new Kind[KEPT_FRAMES];
      fields = new long[2 * KEPT_FRAMES];
    }
    size = 0;
  }
}
