package dev.punctual.internal.packet;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;

import dev.punctual.dtp.internal.ProtocolViolation;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Seals and opens one connection's 1-RTT packets, across key updates (RFC 9001, sections 5, 6). */
public final class PacketProtection {
  /** The length of every connection ID that this end issues. */
  public static final int LOCAL_ID_BYTES = 8;

  /** What {@link #open} returns for a packet that is not authentic. */
  public static final long REJECTED = -1;

  /** The bytes that {@link #seal} appends. */
  public static final int TAG_BYTES = PacketCipher.TAG_BYTES;

  /** The most packets that one AES-GCM key may seal. */
  public static final long CONFIDENTIALITY_LIMIT = 1 << 23;

  private static final int NUMBER_BYTES = 3;
  private static final int LONGEST_NUMBER_BYTES = 4;
  private static final int FIXED_BIT = 0x40;
  private static final int RESERVED_BITS = 0x18;
  private static final int KEY_PHASE_BIT = 0x04;
  private static final int PROTECTED_BITS = 0x1f;

  /** The numbers of the handshake's path. */
  public final PacketNumbers firstPath = new PacketNumbers(0);

  private final PacketCipher sealer;
  private final PacketCipher opener;

  private TrafficKeys sendKeys;
  private long sendGeneration;
  private long sealedWithKeys;

  private @Nullable TrafficKeys previousReceiveKeys;
  private TrafficKeys receiveKeys;
  // Derived ahead, so that the time to reject a packet does not betray its key phase.
  private TrafficKeys nextReceiveKeys;
  private long receiveGeneration;

  public PacketProtection(TrafficKeys sendKeys, TrafficKeys receiveKeys) {
    this.sendKeys = sendKeys;
    this.receiveKeys = receiveKeys;
    nextReceiveKeys = receiveKeys.next();
    sealer = new PacketCipher(sendKeys);
    opener = new PacketCipher(receiveKeys);
  }

  /** The size of the header that {@link #seal} writes before the frames. */
  public static int headerBytes(byte[] peerId) {
    return 1 + peerId.length + NUMBER_BYTES;
  }

  /** Seals a packet of the first path. */
  public int seal(byte[] peerId, long packetNumber, byte[] packet, int framesEnd) {
    return seal(firstPath, peerId, packetNumber, packet, framesEnd);
  }

  /**
   * Makes a packet of the frames that lie between {@link #headerBytes} and {@code framesEnd}, at
   * least one byte of them, and returns its size.
   */
  public int seal(
      PacketNumbers path, byte[] peerId, long packetNumber, byte[] packet, int framesEnd) {
    if (packetNumber <= path.largestSealed) {
      throw new IllegalStateException("packet number " + packetNumber + " would repeat a nonce");
    }
    path.largestSealed = packetNumber;
    int numberStart = 1 + peerId.length;
    packet[0] = (byte) (FIXED_BIT | phaseBit(sendGeneration) | (NUMBER_BYTES - 1));
    System.arraycopy(peerId, 0, packet, 1, peerId.length);
    for (int i = 0; i < NUMBER_BYTES; i++) {
      packet[numberStart + i] = (byte) (packetNumber >>> (8 * (NUMBER_BYTES - 1 - i)));
    }
    sealer.seal(sendKeys, path.pathId, packetNumber, packet, numberStart + NUMBER_BYTES, framesEnd);
    byte[] mask = sealer.mask(packet, numberStart + LONGEST_NUMBER_BYTES);
    packet[0] ^= (byte) (mask[0] & PROTECTED_BITS);
    for (int i = 0; i < NUMBER_BYTES; i++) {
      packet[numberStart + i] ^= mask[1 + i];
    }
    sealedWithKeys++;
    if (path.sendGeneration != sendGeneration) {
      path.sendGeneration = sendGeneration;
      path.firstSealed = packetNumber;
    }
    return framesEnd + TAG_BYTES;
  }

  /** Opens a packet of the first path. */
  public long open(byte[] packet, int sizeBytes, ByteBuffer frames) throws ProtocolViolation {
    return open(firstPath, packet, sizeBytes, frames);
  }

  /**
   * Decrypts a packet into {@code frames} and returns its number, or {@link #REJECTED}. It changes
   * the packet's header, but not its last 16 bytes, which may be a stateless reset token.
   */
  @SuppressWarnings("ByteBufferBackingArray") // The buffer is a whole array.
  public long open(PacketNumbers path, byte[] packet, int sizeBytes, ByteBuffer frames)
      throws ProtocolViolation {
    int numberStart = 1 + LOCAL_ID_BYTES;
    int sampleStart = numberStart + LONGEST_NUMBER_BYTES;
    if (sizeBytes < sampleStart + PacketCipher.SAMPLE_BYTES || (packet[0] & FIXED_BIT) == 0) {
      return REJECTED;
    }
    byte[] mask = opener.mask(packet, sampleStart);
    packet[0] ^= (byte) (mask[0] & PROTECTED_BITS);
    int numberBytes = (packet[0] & 3) + 1;
    long truncated = 0;
    for (int i = 0; i < numberBytes; i++) {
      packet[numberStart + i] ^= mask[1 + i];
      truncated = truncated << 8 | (packet[numberStart + i] & 0xff);
    }
    long number = expand(truncated, numberBytes, path.largestOpened + 1);

    boolean samePhase = (packet[0] & KEY_PHASE_BIT) == phaseBit(receiveGeneration);
    boolean overtaken = path.receiveGeneration != receiveGeneration || number < path.firstOpened;
    TrafficKeys previous = overtaken ? previousReceiveKeys : null;
    TrafficKeys keys = samePhase ? receiveKeys : previous != null ? previous : nextReceiveKeys;
    int framesBytes =
        opener.open(
            keys,
            path.pathId,
            number,
            packet,
            numberStart + numberBytes,
            sizeBytes,
            frames.array());
    if (framesBytes < 0) {
      return REJECTED;
    }
    if ((packet[0] & RESERVED_BITS) != 0 || framesBytes == 0) {
      throw new ProtocolViolation(PROTOCOL_VIOLATION, "a packet has reserved bits or no frames");
    }
    if (!samePhase && previous == null) {
      followKeyUpdate();
    }
    if ((samePhase || previous == null) && path.receiveGeneration != receiveGeneration) {
      path.receiveGeneration = receiveGeneration;
      path.firstOpened = number;
    }
    path.largestOpened = Math.max(path.largestOpened, number);
    frames.clear().limit(framesBytes);
    return number;
  }

  /** The number nearest to {@code expected} that ends in the truncated bytes. */
  static long expand(long truncated, int numberBytes, long expected) {
    long window = 1L << (8 * numberBytes);
    long ahead = (truncated - expected) & (window - 1);
    boolean behind = ahead > window / 2 && expected + ahead >= window;
    return expected + ahead - (behind ? window : 0);
  }

  /** How many packets the present keys have sealed. */
  public long sealedWithKeys() {
    return sealedWithKeys;
  }

  /** How many key updates the peer has made or answered. */
  public long keyUpdates() {
    return receiveGeneration;
  }

  /** Starts a key update, unless the peer has yet to show that it has the present keys. */
  public boolean tryKeyUpdate(PacketNumbers path, long largestAcknowledged) {
    if (sendGeneration != receiveGeneration
        || path.sendGeneration != sendGeneration
        || largestAcknowledged < path.firstSealed) {
      return false;
    }
    advanceSendKeys();
    return true;
  }

  /** Forgets the keys that were kept for packets overtaken by the last update. */
  public void discardPreviousKeys() {
    previousReceiveKeys = null;
  }

  private void followKeyUpdate() {
    previousReceiveKeys = receiveKeys;
    receiveKeys = nextReceiveKeys;
    nextReceiveKeys = receiveKeys.next();

    if (++receiveGeneration > sendGeneration) {
      advanceSendKeys();
    }
  }

  private void advanceSendKeys() {
    sendKeys = sendKeys.next();
    sendGeneration++;
    sealedWithKeys = 0;
  }

  private static int phaseBit(long generation) {
    return (generation & 1) == 0 ? 0 : KEY_PHASE_BIT;
  }
}
