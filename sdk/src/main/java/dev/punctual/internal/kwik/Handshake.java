package dev.punctual.internal.kwik;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;
import static java.util.Objects.requireNonNull;

import dev.punctual.CloseReason.Kind;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.packet.CloseFrame;
import dev.punctual.internal.packet.ConnectionEnded;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.packet.LongHeader;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.Http3Terms;
import dev.punctual.internal.wire.Negotiation;
import dev.punctual.internal.wire.TransportParameters;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tech.kwik.agent15.TlsConstants.CipherSuite;
import tech.kwik.agent15.TlsProtocolException;
import tech.kwik.agent15.engine.TlsEngine;
import tech.kwik.agent15.handshake.HandshakeMessage;
import tech.kwik.core.QuicConstants.TransportErrorCode;
import tech.kwik.core.common.EncryptionLevel;
import tech.kwik.core.crypto.ConnectionSecrets;
import tech.kwik.core.crypto.MissingKeysException;
import tech.kwik.core.frame.ConnectionCloseFrame;
import tech.kwik.core.frame.QuicFrame;
import tech.kwik.core.impl.DecryptionException;
import tech.kwik.core.impl.InvalidPacketException;
import tech.kwik.core.impl.QuicConnectionImpl;
import tech.kwik.core.impl.Role;
import tech.kwik.core.impl.TransportError;
import tech.kwik.core.impl.Version;
import tech.kwik.core.log.Logger;
import tech.kwik.core.log.NullLogger;
import tech.kwik.core.packet.PacketMetaData;
import tech.kwik.core.packet.QuicPacket;
import tech.kwik.core.send.SenderImpl;

/**
 * A kwik connection without threads, timers or a socket, kept to Initial and Handshake packets. One
 * thread at a time calls it. Once it has given its {@link #result}, nothing needs it but a client's
 * last flight.
 */
public abstract class Handshake {
  static final Version VERSION = Version.QUIC_version_1;
  static final Logger SILENT = new NullLogger();
  static final List<CipherSuite> CIPHERS =
      List.of(CipherSuite.TLS_AES_128_GCM_SHA256, CipherSuite.TLS_AES_256_GCM_SHA384);

  private static final int MAX_PACKETS = 256;
  private static final long SHORTEST_PROBE_MICROS = 50_000;
  private static final long LONGEST_PROBE_MICROS = 1_000_000;

  final HandshakeSettings settings;
  final KwikInternals kwik;
  final SenderImpl sender;
  final TlsEngine tls;
  final ConnectionSecrets secrets;
  byte[] clientRandom = {};
  boolean http3;
  @Nullable Established result;

  private final QuicConnectionImpl connection;
  private final DatagramTap tap;
  private byte @Nullable [] peerId;
  private @Nullable TransportParameters peerParameters;
  private @Nullable Agreement agreement;
  private @Nullable PreferredAddress preferredAddress;
  private int packetsReceived;
  private int probesUnanswered;
  private long probeMicros = Long.MAX_VALUE;

  Handshake(HandshakeSettings settings, QuicConnectionImpl connection, DatagramTap tap) {
    this.settings = settings;
    this.connection = connection;
    this.tap = tap;
    kwik = settings.kwik;
    kwik.withoutTimers(connection);
    sender = kwik.sender(connection);
    // Larger ones, as kwik would send, could fail on a path that carries the rest of the call.
    sender.registerMaxUdpPayloadSize(LongHeader.MIN_FULL_DATAGRAM_BYTES);
    tls = kwik.tlsEngine(connection);
    secrets = kwik.secrets(connection);
  }

  /** Sends datagrams to {@code output} from now on, starting with any that are ready. */
  public final void start(Consumer<ByteBuffer> output, long nowMicros) {
    tap.sendTo(output);
    flush(nowMicros);
  }

  /** The connection ID that this end chose. */
  public final byte[] localId() {
    return connection.getSourceConnectionId();
  }

  /** Whether any packet from the peer could be opened. */
  public final boolean hasHeardPeer() {
    return peerId != null;
  }

  /** The keys and terms; null until the handshake is complete. */
  public final @Nullable Established result() {
    return result;
  }

  /** Processes and answers the long-header packets with which a datagram starts. */
  public final void receive(byte[] datagram, int sizeBytes, long arrivalMicros, long nowMicros)
      throws ConnectionEnded {
    // A millisecond late, because kwik's loss detection fails on a round trip that rounds to 0.
    Instant arrival = Instant.now().plus(arrivalMicros - nowMicros + 1000, ChronoUnit.MICROS);
    onDatagram(sizeBytes);
    LongHeader header;
    for (int start = 0;
        start < sizeBytes
            && LongHeader.startsWith(datagram[start])
            && (header = LongHeader.read(datagram, start, sizeBytes)) != null;
        start = header.end()) {
      ByteBuffer packet = ByteBuffer.wrap(Arrays.copyOfRange(datagram, start, header.end()));
      receivePacket(header, packet, sizeBytes, new PacketMetaData(arrival, null, 0));
    }
    flush(nowMicros);
    // After the flush, since a client discards its Initial keys here and still owes an ACK.
    connection.datagramProcessed();
  }

  /** Resends what is overdue, and returns when to call again. */
  public final long probeIfDue(long nowMicros) {
    if (nowMicros >= probeMicros) {
      probesUnanswered++;
      boolean resentInitial = resend(EncryptionLevel.Initial);
      boolean resentHandshake = resend(EncryptionLevel.Handshake);
      if (!resentInitial && !resentHandshake) {
        probeWithNothingToResend();
      }
      kwik.sendHandshakePackets(sender);
      probeMicros = nowMicros + probeTimeoutMicros();
    }
    return probeMicros;
  }

  /** Tells the peer that this end gives up. */
  public final void close(CloseFrame frame) {
    CloseFrame plain = frame.beforeOneRtt();
    kwik.close(connection, plain.code(), plain.reason());
    kwik.sendHandshakePackets(sender);
  }

  /** The close in a Handshake packet, for a client that is done but not yet confirmed. */
  public final List<ByteBuffer> sealClose(CloseFrame frame) {
    List<ByteBuffer> datagrams = new ArrayList<>();
    tap.sendTo(datagram -> datagrams.add(datagram.slice()));
    CloseFrame plain = frame.beforeOneRtt();
    sender.send(
        new ConnectionCloseFrame(VERSION, plain.code(), plain.reason()), EncryptionLevel.Handshake);
    kwik.sendHandshakePackets(sender);
    return datagrams;
  }

  /** A datagram of this size has come from the peer's address. */
  void onDatagram(int sizeBytes) {}

  /** An empty packet of the header's type to parse into, or null to skip it. */
  abstract @Nullable QuicPacket packetFor(LongHeader header, ByteBuffer bytes, int datagramBytes)
      throws ConnectionEnded;

  /** kwik has processed a packet, and the connection is still alive. */
  abstract void onProcessed(LongHeader header) throws ConnectionEnded;

  /** See {@link CheckedCryptoStream.Inspector}. */
  abstract void inspect(HandshakeMessage message) throws TlsProtocolException;

  void probeWithNothingToResend() {}

  /** What to tell the application when kwik has closed with this frame. */
  Ending explain(CloseFrame sent) {
    return sent.sent();
  }

  /** What to tell the application when the peer has closed with this frame. */
  Ending explainReceived(CloseFrame received) {
    return received.received();
  }

  final void addCryptoStream(Role role, EncryptionLevel level) {
    CheckedCryptoStream stream = new CheckedCryptoStream(kwik, role, level, tls, sender);
    stream.inspectWith(this::inspect);
    kwik.setCryptoStream(connection, stream);
  }

  final long packetsSent() {
    return sender.getStatistics().packetsSent();
  }

  /** Settles the terms from the peer's transport parameters. */
  final void negotiate(HandshakeMessage message, boolean client) throws TlsProtocolException {
    try {
      peerParameters = ParameterExtension.findIn(message);
      agreement =
          http3
              ? Http3Terms.agree(settings.options, peerParameters)
              : Negotiation.agree(settings.options, client, peerParameters);
      byte[] sourceId = peerParameters.bytes(ParameterExtension.INITIAL_SOURCE_CONNECTION_ID);
      if (agreement.multipath() != null && sourceId != null && sourceId.length == 0) {
        throw new ProtocolViolation(PROTOCOL_VIOLATION, "multipath needs connection IDs");
      }
      byte[] preferred = peerParameters.bytes(ParameterExtension.PREFERRED_ADDRESS);
      preferredAddress = client && preferred != null ? PreferredAddress.decode(preferred) : null;
    } catch (ProtocolViolation e) {
      TransportErrorCode code = TransportErrorCode.fromValue((long) e.code().wireValue());
      throw new TlsProtocolException(e.getMessage(), new TransportError(code));
    }
  }

  /** Takes the keys from a TLS engine that has finished. */
  final void complete() {
    TransportParameters peer = requireNonNull(peerParameters);
    Agreement terms = requireNonNull(agreement);
    KwikTrafficKeys clientKeys = new KwikTrafficKeys(tls.getClientApplicationTrafficSecret());
    KwikTrafficKeys serverKeys = new KwikTrafficKeys(tls.getServerApplicationTrafficSecret());
    byte[] idLimit = peer.bytes(ParameterExtension.ACTIVE_CONNECTION_ID_LIMIT);
    result =
        new Established(
            terms,
            terms.client() ? clientKeys : serverKeys,
            terms.client() ? serverKeys : clientKeys,
            localId(),
            requireNonNull(peerId),
            peer.bytes(ParameterExtension.STATELESS_RESET_TOKEN),
            preferredAddress,
            idLimit == null ? 2 : Varint.read(ByteBuffer.wrap(idLimit)),
            peer.bytes(ParameterExtension.DISABLE_ACTIVE_MIGRATION) == null,
            1000L * sender.getStatistics().smoothedRtt());
    if (settings.keyLog != null) {
      settings.keyLog.append(clientRandom, tls);
    }
  }

  private void receivePacket(
      LongHeader header, ByteBuffer bytes, int datagramBytes, PacketMetaData arrival)
      throws ConnectionEnded {
    if (peerId != null && !Arrays.equals(peerId, header.sourceId())) {
      return;
    }
    QuicPacket packet = packetFor(header, bytes, datagramBytes);
    if (packet == null) {
      return;
    }
    try {
      packet.parse(bytes, secrets.getPeerAead(packet.getEncryptionLevel()), 0, SILENT, 0);
      countPacket(header);
      for (QuicFrame frame : packet.getFrames()) {
        if (frame instanceof ConnectionCloseFrame close) {
          throw new ConnectionEnded(explainReceived(translate(close)));
        }
      }
      connection.getPacketProcessorChain().processPacket(packet, arrival);
    } catch (MissingKeysException | DecryptionException | InvalidPacketException notForUs) {
      return;
    } catch (TransportError e) {
      String reason = String.valueOf(e.getMessage()).replace(e.getErrorCode() + ": ", "");
      kwik.close(connection, e.getErrorCode().value, reason);
    } catch (RuntimeException e) {
      // The TLS parsers meet malformed input with whatever exception the JDK throws.
      kwik.close(connection, TransportErrorCode.PROTOCOL_VIOLATION.value, "bad handshake: " + e);
    }
    ConnectionCloseFrame sent = kwik.closeFrameSent(connection);
    if (sent != null) {
      kwik.sendHandshakePackets(sender);
      throw new ConnectionEnded(explain(translate(sent)));
    }
    onProcessed(header);
  }

  private void countPacket(LongHeader header) throws ConnectionEnded {
    if (header.type() != LongHeader.Type.RETRY) {
      peerId = header.sourceId();
    }
    probesUnanswered = 0;
    if (++packetsReceived > MAX_PACKETS) {
      throw new ConnectionEnded(
          Kind.PROTOCOL_ERROR, "the peer sent more than " + MAX_PACKETS + " handshake packets");
    }
  }

  private static CloseFrame translate(ConnectionCloseFrame frame) {
    return new CloseFrame(false, frame.getErrorCode(), frame.getReasonPhrase());
  }

  private boolean resend(EncryptionLevel level) {
    List<QuicFrame> frames = kwik.framesToResend(sender, level.relatedPnSpace());
    if (!frames.isEmpty()) {
      sender.sendProbe(frames, level);
    }
    return !frames.isEmpty();
  }

  /** Never puts the probe off: a peer that keeps asking is the one that misses something. */
  private void flush(long nowMicros) {
    kwik.sendHandshakePackets(sender);
    probeMicros = Math.min(probeMicros, nowMicros + probeTimeoutMicros());
  }

  private long probeTimeoutMicros() {
    long timeoutMicros = Math.max(SHORTEST_PROBE_MICROS, 1000L * sender.getPto());
    return Math.min(timeoutMicros << Math.min(probesUnanswered, 8), LONGEST_PROBE_MICROS);
  }
}
