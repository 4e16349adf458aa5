package dev.punctual.internal.wire;

import static dev.punctual.Extension.BLOCK_INFO;
import static dev.punctual.Extension.LEGACY_RECEIVE_TIMESTAMPS;
import static dev.punctual.Extension.MIN_RTT_CALIBRATION;
import static dev.punctual.Extension.RECEIVE_TIMESTAMPS;
import static dev.punctual.Extension.RECEIVE_TIMESTAMP_FRAMES;
import static dev.punctual.Extension.REDUNDANCY;
import static dev.punctual.Extension.SEND_TIMESTAMP_FRAMES;
import static dev.punctual.Extension.TIMESTAMPED_ACKS;

import dev.punctual.ConnectionOptions;
import dev.punctual.Extension;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns options into transport parameters, and the peer's parameters into an agreement. */
public final class Negotiation {
  /** The blocks that the peer may have under way or not yet handed to the application. */
  public static final int MAX_INCOMING_BLOCKS = 16_384;

  /** The longest that this end holds back an ACK. */
  public static final long MAX_ACK_DELAY_MICROS = 25_000;

  /** The scale of this end's ACK delays and TIMESTAMP frames. kwik's handshake uses the same. */
  public static final int ACK_DELAY_EXPONENT = 3;

  /** The most receive timestamps that this end takes, or sends, in one frame. */
  public static final int MAX_TIMESTAMPS_PER_ACK = 128;

  /** The scale of the receive timestamps that this end asks for: microseconds. */
  public static final int TIMESTAMP_EXPONENT = 0;

  /** The largest datagram that this end takes: a jumbo frame's, over IPv4. */
  public static final int MAX_UDP_PAYLOAD_BYTES = 8972;

  static final long MAX_IDLE_TIMEOUT = 0x01;
  static final long MAX_UDP_PAYLOAD_SIZE = 0x03;
  static final long INITIAL_MAX_DATA = 0x04;
  static final long INITIAL_MAX_STREAM_DATA_UNI = 0x07;
  static final long INITIAL_MAX_STREAMS_BIDI = 0x08;
  static final long INITIAL_MAX_STREAMS_UNI = 0x09;
  static final long ACK_DELAY_EXPONENT_ID = 0x0a;
  static final long MAX_ACK_DELAY = 0x0b;
  static final long INITIAL_MAX_PATH_ID = 0x3e;
  static final long MAX_RECEIVE_TIMESTAMPS = 0x4ac07;
  static final long RECEIVE_TIMESTAMPS_EXPONENT = 0x4ac26;
  static final long REVISED_MAX_RECEIVE_TIMESTAMPS = 0x1fed5311;
  static final long REVISED_RECEIVE_TIMESTAMPS_EXPONENT = 0x1fed5312;
  static final long LEGACY_MAX_RECEIVE_TIMESTAMPS = 0xff0a002;
  static final long LEGACY_RECEIVE_TIMESTAMPS_EXPONENT = 0xff0a003;
  static final long ENABLE_TIMESTAMP = 0x7158;
  static final long TIMESTAMP_SUPPORT = 0x2c7a01;
  static final long DTP = 0x2c7a00;

  private static final int WANTS_TIMESTAMP_FRAMES = 1;
  private static final int MAKES_TIMESTAMP_FRAMES = 2;
  private static final int DTP_VERSION = 1;
  private static final int DTP_BLOCK_INFO = 1;
  private static final int DTP_TIMESTAMPED_ACKS = 2;
  private static final int FEC_REED_SOLOMON = 1;
  private static final int LARGEST_EXPONENT = 20;
  private static final long MOST_STREAMS = 1L << 60;

  private final ConnectionOptions options;
  private final TransportParameters peer;
  private final Set<Extension> agreed = EnumSet.noneOf(Extension.class);
  private int maxBlockBytes;
  private int maxTimestampsPerAck;
  private int timestampExponent;
  private boolean revisedTimestamps;

  private Negotiation(ConnectionOptions options, TransportParameters peer) {
    this.options = options;
    this.peer = peer;
    maxBlockBytes = options.maxBlockBytes();
  }

  /** The parameters that the engine sets. They replace the handshake's with the same IDs. */
  public static TransportParameters offer(ConnectionOptions options) {
    Set<Extension> offered = options.extensions();
    TransportParameters offer =
        new TransportParameters()
            .put(MAX_IDLE_TIMEOUT, options.idleTimeout().toMillis())
            .put(MAX_UDP_PAYLOAD_SIZE, MAX_UDP_PAYLOAD_BYTES)
            .put(INITIAL_MAX_DATA, options.receiveBufferBytes())
            .put(INITIAL_MAX_STREAM_DATA_UNI, options.maxBlockBytes())
            .put(INITIAL_MAX_STREAMS_BIDI, 0)
            .put(INITIAL_MAX_STREAMS_UNI, MAX_INCOMING_BLOCKS)
            .put(ACK_DELAY_EXPONENT_ID, ACK_DELAY_EXPONENT)
            .put(MAX_ACK_DELAY, MAX_ACK_DELAY_MICROS / 1000);
    if (offered.contains(RECEIVE_TIMESTAMPS)) {
      offer
          .put(MAX_RECEIVE_TIMESTAMPS, MAX_TIMESTAMPS_PER_ACK)
          .put(RECEIVE_TIMESTAMPS_EXPONENT, TIMESTAMP_EXPONENT)
          .put(REVISED_MAX_RECEIVE_TIMESTAMPS, MAX_TIMESTAMPS_PER_ACK)
          .put(REVISED_RECEIVE_TIMESTAMPS_EXPONENT, TIMESTAMP_EXPONENT);
    }
    if (offered.contains(LEGACY_RECEIVE_TIMESTAMPS)) {
      offer
          .put(LEGACY_MAX_RECEIVE_TIMESTAMPS, MAX_TIMESTAMPS_PER_ACK)
          .put(LEGACY_RECEIVE_TIMESTAMPS_EXPONENT, TIMESTAMP_EXPONENT);
    }
    int timestampFrames =
        (offered.contains(RECEIVE_TIMESTAMP_FRAMES) ? WANTS_TIMESTAMP_FRAMES : 0)
            | (offered.contains(SEND_TIMESTAMP_FRAMES) ? MAKES_TIMESTAMP_FRAMES : 0);
    if (timestampFrames != 0) {
      offer.put(ENABLE_TIMESTAMP, timestampFrames);
    }
    if (offered.contains(MIN_RTT_CALIBRATION)) {
      offer.put(TIMESTAMP_SUPPORT, 1);
    }
    if (options.maxPaths() > 1) {
      offer.put(INITIAL_MAX_PATH_ID, options.maxPaths() - 1);
    }
    int features =
        (offered.contains(BLOCK_INFO) ? DTP_BLOCK_INFO : 0)
            | (offered.contains(TIMESTAMPED_ACKS) ? DTP_TIMESTAMPED_ACKS : 0);
    int schemes = offered.contains(REDUNDANCY) ? FEC_REED_SOLOMON : 0;
    return offer.put(DTP, DTP_VERSION, options.maxBlockBytes(), features, schemes);
  }

  /** Checks the peer's parameters and settles what the connection uses. */
  public static Agreement agree(ConnectionOptions options, boolean client, TransportParameters peer)
      throws ProtocolViolation {
    return new Negotiation(options, peer).agree(client);
  }

  private Agreement agree(boolean client) throws ProtocolViolation {
    // If several dialects are agreed this end sends the newest, so its limits are the ones kept.
    agreeOnReceiveTimestamps(
        LEGACY_RECEIVE_TIMESTAMPS,
        LEGACY_MAX_RECEIVE_TIMESTAMPS,
        LEGACY_RECEIVE_TIMESTAMPS_EXPONENT);
    agreeOnReceiveTimestamps(
        RECEIVE_TIMESTAMPS, MAX_RECEIVE_TIMESTAMPS, RECEIVE_TIMESTAMPS_EXPONENT);
    agreeOnRevisedTimestamps();
    agreeOnTimestampFrames();
    agreeIf(MIN_RTT_CALIBRATION, peer.integer(TIMESTAMP_SUPPORT, 0, 1) == 1);
    agreeOnDtp();
    long idleMillis = options.idleTimeout().toMillis();
    long peerIdleMillis = peer.integer(MAX_IDLE_TIMEOUT, 0, Varint.MAX);
    return new Agreement(
        client,
        Collections.unmodifiableSet(agreed),
        maxBlockBytes,
        1000 * (peerIdleMillis == 0 ? idleMillis : Math.min(idleMillis, peerIdleMillis)),
        peerLimits(),
        multipath(),
        null);
  }

  private Agreement.@Nullable Multipath multipath() throws ProtocolViolation {
    if (options.maxPaths() == 1 || peer.bytes(INITIAL_MAX_PATH_ID) == null) {
      return null;
    }
    return new Agreement.Multipath(
        options.maxPaths() - 1,
        peer.integer(INITIAL_MAX_PATH_ID, 0, Agreement.Multipath.LARGEST_PATH_ID),
        peer.bytes(DTP) != null);
  }

  private Agreement.Peer peerLimits() throws ProtocolViolation {
    long maxUdpPayloadBytes = peer.integer(MAX_UDP_PAYLOAD_SIZE, 65_527, Varint.MAX);
    if (maxUdpPayloadBytes < 1200) {
      throw TransportParameters.invalid(MAX_UDP_PAYLOAD_SIZE, "is below 1200");
    }
    // This end opens no such stream, but RFC 9000 still makes a limit above 2^60 an error.
    peer.integer(INITIAL_MAX_STREAMS_BIDI, 0, MOST_STREAMS);
    return new Agreement.Peer(
        peer.integer(INITIAL_MAX_DATA, 0, Varint.MAX),
        peer.integer(INITIAL_MAX_STREAM_DATA_UNI, 0, Varint.MAX),
        peer.integer(INITIAL_MAX_STREAMS_UNI, 0, MOST_STREAMS),
        maxUdpPayloadBytes,
        1000 * peer.integer(MAX_ACK_DELAY, 25, (1 << 14) - 1),
        (int) peer.integer(ACK_DELAY_EXPONENT_ID, 3, LARGEST_EXPONENT),
        maxTimestampsPerAck,
        timestampExponent,
        revisedTimestamps);
  }

  private void agreeOnReceiveTimestamps(Extension dialect, long maximumId, long exponentId)
      throws ProtocolViolation {
    if (options.extensions().contains(dialect) && peer.integer(maximumId, 0, Varint.MAX) > 0) {
      agreed.add(dialect);
      takeTimestampLimits(maximumId, exponentId);
    }
  }

  /** Here a maximum of 0 forbids the frame to us, but the peer may still send it. */
  private void agreeOnRevisedTimestamps() throws ProtocolViolation {
    if (options.extensions().contains(RECEIVE_TIMESTAMPS)
        && peer.bytes(REVISED_MAX_RECEIVE_TIMESTAMPS) != null) {
      agreed.add(RECEIVE_TIMESTAMPS);
      revisedTimestamps = true;
      takeTimestampLimits(REVISED_MAX_RECEIVE_TIMESTAMPS, REVISED_RECEIVE_TIMESTAMPS_EXPONENT);
    }
  }

  private void takeTimestampLimits(long maximumId, long exponentId) throws ProtocolViolation {
    maxTimestampsPerAck =
        (int) Math.min(peer.integer(maximumId, 0, Varint.MAX), MAX_TIMESTAMPS_PER_ACK);
    timestampExponent = (int) peer.integer(exponentId, 0, LARGEST_EXPONENT);
  }

  private void agreeOnTimestampFrames() throws ProtocolViolation {
    if (peer.bytes(ENABLE_TIMESTAMP) == null) {
      return;
    }
    long roles = peer.integer(ENABLE_TIMESTAMP, 0, WANTS_TIMESTAMP_FRAMES | MAKES_TIMESTAMP_FRAMES);
    if (roles == 0) {
      throw TransportParameters.invalid(ENABLE_TIMESTAMP, "is 0, not 1, 2 or 3");
    }
    agreeIf(SEND_TIMESTAMP_FRAMES, (roles & WANTS_TIMESTAMP_FRAMES) != 0);
    agreeIf(RECEIVE_TIMESTAMP_FRAMES, (roles & MAKES_TIMESTAMP_FRAMES) != 0);
  }

  /** Later versions only append fields and bits, so what this version does not know is skipped. */
  private void agreeOnDtp() throws ProtocolViolation {
    byte[] value = peer.bytes(DTP);
    if (value == null) {
      return;
    }
    ByteBuffer in = ByteBuffer.wrap(value);
    try {
      long version = Varint.read(in);
      long peerMaxBlockBytes = Varint.read(in);
      if (version < DTP_VERSION || peerMaxBlockBytes == 0) {
        throw TransportParameters.invalid(DTP, "has a version or largest block of 0");
      }
      maxBlockBytes = (int) Math.min(maxBlockBytes, peerMaxBlockBytes);
      long features = Varint.read(in);
      agreeIf(BLOCK_INFO, (features & DTP_BLOCK_INFO) != 0);
      agreeIf(TIMESTAMPED_ACKS, (features & DTP_TIMESTAMPED_ACKS) != 0);
      // Repair can stand in for a block's first packet only if BLOCK_INFO goes with it.
      agreeIf(REDUNDANCY, (Varint.read(in) & FEC_REED_SOLOMON) != 0 && agreed.contains(BLOCK_INFO));
    } catch (BufferUnderflowException truncated) {
      throw TransportParameters.invalid(DTP, "is truncated");
    }
  }

  private void agreeIf(Extension extension, boolean peerOffers) {
    if (peerOffers && options.extensions().contains(extension)) {
      agreed.add(extension);
    }
  }
}
