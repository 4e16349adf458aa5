package dev.punctual.internal.socket.tcp;

import static dev.punctual.internal.socket.Sockets.MAX_DATAGRAM_BYTES;

import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Writes WebSocket's frames, and reads one peer's in whatever pieces they come (RFC 6455, 5). */
final class WebSocketFrames {
  static final int BINARY = 2;
  static final int CLOSE = 8;
  static final int PING = 9;
  static final int PONG = 10;

  /** Two bytes, a 16-bit length and a mask. No datagram needs the longer form of a length. */
  static final int MAX_HEADER_BYTES = 8;

  private static final int CONTINUATION = 0;
  private static final int FINAL_BIT = 0x80;
  private static final int RESERVED_BITS = 0x70;
  private static final int MASK_BIT = 0x80;
  private static final int MAX_SHORT_BYTES = 125;
  private static final int LENGTH_FOLLOWS = 126;

  /** Takes each whole message and control frame. */
  interface Handler {
    /** The payload is valid only during the call. */
    void onMessage(int opcode, ByteBuffer payload) throws IOException;
  }

  private final boolean masked;
  private final ByteBuffer header = ByteBuffer.allocate(MAX_HEADER_BYTES).limit(2);
  // A message's fragments so far, and after them the frame that is being read.
  private ByteBuffer payloads = ByteBuffer.allocate(0);
  private int frameStart;
  private int frameEnd;
  private int filledBytes;
  private boolean inPayload;
  private boolean inMessage;

  /** A reader of frames that must all be masked, as a client's are, or none. */
  WebSocketFrames(boolean masked) {
    this.masked = masked;
  }

  /** Appends a frame to a buffer that is a whole array. */
  @SuppressWarnings("ByteBufferBackingArray")
  static void write(ByteBuffer out, int opcode, ByteBuffer payload, boolean masked, int mask) {
    int sizeBytes = payload.remaining();
    out.put((byte) (FINAL_BIT | opcode));
    out.put((byte) ((masked ? MASK_BIT : 0) | Math.min(sizeBytes, LENGTH_FOLLOWS)));
    if (sizeBytes > MAX_SHORT_BYTES) {
      out.putShort((short) sizeBytes);
    }
    if (masked) {
      out.putInt(mask);
    }
    out.put(payload);
    if (masked) {
      flip(out.array(), out.position() - sizeBytes, out.position(), mask);
    }
  }

  /** Takes all of the bytes. */
  @SuppressWarnings("ByteBufferBackingArray")
  void read(ByteBuffer in, Handler handler) throws IOException {
    while (inPayload || readHeader(in)) {
      int takenBytes = Math.min(in.remaining(), frameEnd - filledBytes);
      if (payloads.capacity() < filledBytes + takenBytes) {
        int roomBytes = Math.min(frameEnd, 2 * (filledBytes + takenBytes));
        payloads = ByteBuffer.wrap(Arrays.copyOf(payloads.array(), roomBytes));
      }
      in.get(payloads.array(), filledBytes, takenBytes);
      filledBytes += takenBytes;
      if (filledBytes < frameEnd) {
        return;
      }
      if (masked) {
        flip(payloads.array(), frameStart, frameEnd, header.getInt(header.limit() - Integer.BYTES));
      }
      finishFrame(handler);
    }
  }

  private boolean readHeader(ByteBuffer in) throws ProtocolException {
    while (header.hasRemaining() && in.hasRemaining()) {
      header.put(in.get());
      if (header.position() == 2) {
        checkStart();
        header.limit(2 + (shortLength() == LENGTH_FOLLOWS ? 2 : 0) + (masked ? Integer.BYTES : 0));
      }
    }
    if (header.hasRemaining()) {
      return false;
    }
    frameStart = filledBytes;
    frameEnd = frameStart + (shortLength() == LENGTH_FOLLOWS ? header.getChar(2) : shortLength());
    require(isControl() || frameEnd <= MAX_DATAGRAM_BYTES, "is larger than a datagram");
    inPayload = true;
    return true;
  }

  private void checkStart() throws ProtocolException {
    require((header.get(0) & RESERVED_BITS) == 0, "has a reserved bit");
    require(((header.get(1) & MASK_BIT) != 0) == masked, masked ? "lacks its mask" : "has a mask");
    require(shortLength() <= LENGTH_FOLLOWS, "is larger than a datagram");
    if (isControl()) {
      require(opcode() <= PONG, "is of an unknown kind");
      require(isFinal() && shortLength() <= MAX_SHORT_BYTES, "is too long for its kind");
    } else {
      require(opcode() == (inMessage ? CONTINUATION : BINARY), "is not part of a binary message");
    }
  }

  private void finishFrame(Handler handler) throws IOException {
    if (isControl()) {
      filledBytes = frameStart;
      handler.onMessage(opcode(), payloads.limit(frameEnd).position(frameStart));
    } else if (isFinal()) {
      filledBytes = 0;
      inMessage = false;
      handler.onMessage(BINARY, payloads.limit(frameEnd).position(0));
    } else {
      inMessage = true;
    }
    inPayload = false;
    header.clear().limit(2);
  }

  private int opcode() {
    return header.get(0) & 0x0f;
  }

  private boolean isControl() {
    return opcode() >= CLOSE;
  }

  private boolean isFinal() {
    return (header.get(0) & FINAL_BIT) != 0;
  }

  private int shortLength() {
    return header.get(1) & 0x7f;
  }

  /** Masks, or unmasks. */
  private static void flip(byte[] bytes, int from, int to, int mask) {
    int turned = mask;
    for (int at = from; at < to; at++) {
      turned = Integer.rotateLeft(turned, Byte.SIZE);
      bytes[at] = (byte) (bytes[at] ^ turned);
    }
  }

  private static void require(boolean holds, String fault) throws ProtocolException {
    if (!holds) {
      throw new ProtocolException("a WebSocket frame " + fault);
    }
  }
}
