package dev.punctual.linux.internal;

import java.nio.ByteBuffer;

/**
 * An array of {@code mmsghdr}, as {@code sendmmsg} and {@code recvmmsg} take it on a 64-bit
 * machine. Each message has one piece of {@link #data}, an address and room for control messages.
 */
final class Messages {
  // struct mmsghdr
  private static final int NAME = 0;
  private static final int NAME_LENGTH = 8;
  private static final int VECTOR = 16;
  private static final int VECTOR_LENGTH = 24;
  private static final int CONTROL = 32;
  private static final int CONTROL_LENGTH = 40;
  private static final int TRANSFERRED = 56;
  private static final int HEADER_BYTES = 64;

  // What a header points to: struct iovec, the address and the control messages.
  private static final int PIECE_START = 0;
  private static final int PIECE_LENGTH = 8;
  private static final int ADDRESS = 16;
  private static final int CONTROLS = ADDRESS + Addresses.BYTES;
  private static final int CONTROLS_BYTES = 144;
  private static final int PARTS_BYTES = CONTROLS + CONTROLS_BYTES;

  // struct cmsghdr
  private static final int CONTROL_LEVEL = 8;
  private static final int CONTROL_TYPE = 12;
  private static final int CONTROL_HEADER_BYTES = 16;

  /** What {@link #findControl} returns if there is none. */
  static final int NONE = -1;

  final ByteBuffer data;

  /** Holds the addresses and the control messages' values. */
  final ByteBuffer parts;

  private final ByteBuffer headers;
  private final long headersAddress;
  private final long dataAddress;

  Messages(int count, int dataBytes) {
    headers = Libc.allocate(count * HEADER_BYTES);
    parts = Libc.allocate(count * PARTS_BYTES);
    data = ByteBuffer.allocateDirect(dataBytes);
    headersAddress = Libc.addressOf(headers);
    dataAddress = Libc.addressOf(data);
    long partsAddress = Libc.addressOf(parts);
    for (int message = 0; message < count; message++) {
      int header = message * HEADER_BYTES;
      long own = partsAddress + (long) message * PARTS_BYTES;
      headers.putLong(header + NAME, own + ADDRESS);
      headers.putLong(header + VECTOR, own).putLong(header + VECTOR_LENGTH, 1);
      headers.putLong(header + CONTROL, own + CONTROLS);
    }
  }

  /** Where the array is, from this message on. */
  long pointerTo(int message) {
    return headersAddress + (long) message * HEADER_BYTES;
  }

  void setPiece(int message, int start, int sizeBytes) {
    parts.putLong(message * PARTS_BYTES + PIECE_START, dataAddress + start);
    parts.putLong(message * PARTS_BYTES + PIECE_LENGTH, sizeBytes);
  }

  /** Where a message's address is in {@link #parts}. */
  int addressStart(int message) {
    return message * PARTS_BYTES + ADDRESS;
  }

  /** Without an address, a message goes where its socket is connected to. */
  void prepareToSend(int message, boolean addressed) {
    setLengths(message, addressed ? Addresses.BYTES : 0, 0);
  }

  void prepareToReceive(int message) {
    setLengths(message, Addresses.BYTES, CONTROLS_BYTES);
  }

  int receivedBytes(int message) {
    return headers.getInt(message * HEADER_BYTES + TRANSFERRED);
  }

  /** Appends a control message, and returns where its value goes in {@link #parts}. */
  int addControl(int message, Option kind, int valueBytes) {
    int usedBytes = controlBytes(message);
    int start = message * PARTS_BYTES + CONTROLS + usedBytes;
    int sizeBytes = CONTROL_HEADER_BYTES + valueBytes;
    parts.putLong(start, sizeBytes);
    parts.putInt(start + CONTROL_LEVEL, kind.level).putInt(start + CONTROL_TYPE, kind.number);
    headers.putInt(message * HEADER_BYTES + CONTROL_LENGTH, usedBytes + aligned(sizeBytes));
    return start + CONTROL_HEADER_BYTES;
  }

  /** Where the value of a control message is in {@link #parts}, or {@link #NONE}. */
  int findControl(int message, Option kind) {
    int start = message * PARTS_BYTES + CONTROLS;
    for (int end = start + controlBytes(message); start < end; ) {
      if (parts.getInt(start + CONTROL_TYPE) == kind.number
          && parts.getInt(start + CONTROL_LEVEL) == kind.level) {
        return start + CONTROL_HEADER_BYTES;
      }
      start += aligned(parts.getInt(start));
    }
    return NONE;
  }

  private void setLengths(int message, int addressBytes, int controlBytes) {
    headers.putInt(message * HEADER_BYTES + NAME_LENGTH, addressBytes);
    headers.putInt(message * HEADER_BYTES + CONTROL_LENGTH, controlBytes);
  }

  private int controlBytes(int message) {
    return headers.getInt(message * HEADER_BYTES + CONTROL_LENGTH);
  }

  private static int aligned(int sizeBytes) {
    return (sizeBytes + Long.BYTES - 1) & -Long.BYTES;
  }
}
