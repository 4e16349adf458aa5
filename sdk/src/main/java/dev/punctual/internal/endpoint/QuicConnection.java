package dev.punctual.internal.endpoint;

import static java.util.Objects.requireNonNull;

import dev.punctual.CloseReason.Kind;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.kwik.Established;
import dev.punctual.internal.kwik.Handshake;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.Timer;
import dev.punctual.internal.packet.CloseFrame;
import dev.punctual.internal.packet.ConnectionEnded;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.packet.LongHeader;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;
import org.jspecify.annotations.Nullable;

/**
 * One connection's life on the loop: handshake, open, closing. Whatever fails in here ends this
 * connection and no other.
 */
final class QuicConnection {
  private static final Logger LOG = new LoggerImpl(QuicConnection.class.getName());
  private static final int MAX_PACKETS_BEFORE_KEYS = 16;
  private static final int MAX_EARLY_PACKET_BYTES = 1500;
  private static final Ending CLOSED_HERE = new Ending(Kind.CLOSED_HERE, "closed by this end");

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record EarlyPacket(byte[] bytes, long arrivalMicros, Ecn ecn) {}

  private final Endpoint endpoint;
  private final ConnectionSide side;
  private final Supplier<? extends ConnectionListener> newListener;
  private final Timer timer;
  private final List<EarlyPacket> earlyPackets = new ArrayList<>(0);
  private final long handshakeDeadlineMicros;
  private final InetSocketAddress peer;
  private FourTuple handshakePath;
  private @Nullable Handshake handshake;
  private @Nullable OneRttSpace open;
  private boolean ended;
  private @Nullable ClosingState closing;

  QuicConnection(
      Endpoint endpoint,
      ConnectionSide side,
      Handshake handshake,
      FourTuple path,
      Supplier<? extends ConnectionListener> newListener) {
    this.endpoint = endpoint;
    this.side = side;
    this.handshake = handshake;
    peer = path.remote();
    handshakePath = path;
    this.newListener = newListener;
    timer = endpoint.loop.newTimer(this::service);
    handshakeDeadlineMicros = Clock.nowMicros() + 1000 * handshakeTimeoutMillis();
  }

  void start() {
    endpoint.connections.add(this);
    timer.runSoon();
    try {
      if (handshake != null) {
        handshake.start(datagram -> side.send(datagram, handshakePath), Clock.nowMicros());
      }
    } catch (RuntimeException e) {
      fail(e);
    }
  }

  /** The 1-RTT side; null before the handshake is complete and after the end. */
  @Nullable OneRttSpace open() {
    return open;
  }

  void onDatagram(byte[] datagram, int sizeBytes, FourTuple from, long arrivalMicros, Ecn ecn) {
    if (ended) {
      if (closing != null) {
        closing.onDatagram(datagram, sizeBytes);
      }
      return;
    }
    try {
      if (LongHeader.startsWith(datagram[0])) {
        receiveCoalesced(datagram, sizeBytes, from, arrivalMicros, ecn);
      } else {
        receiveOneRtt(datagram, sizeBytes, from, arrivalMicros, ecn);
      }
      if (open == null) {
        timer.runSoon();
      } else {
        open.driver.afterDatagram();
      }
    } catch (Throwable e) {
      fail(e);
    }
  }

  /** Gives the connection a turn soon. */
  void wake() {
    timer.runSoon();
  }

  /** Ends the connection without a further word to the peer. */
  void abandon(Ending ending) {
    end(ending, null);
    if (closing != null) {
      closing.finish();
    }
  }

  /** Closes the connection without draining. */
  void close() {
    Ending ending = open == null ? null : open.driver.ending();
    end(
        ending == null ? CLOSED_HERE : ending,
        open == null ? CloseFrame.NORMAL : open.driver.closeFrame());
  }

  /** Closes a server's connection for which it has no room. */
  void refuse(String why) {
    end(
        new Ending(Kind.REFUSED, "the server closed the connection: " + why),
        new CloseFrame(false, CloseFrame.CONNECTION_REFUSED, why));
  }

  private void receiveCoalesced(
      byte[] datagram, int sizeBytes, FourTuple from, long arrivalMicros, Ecn ecn)
      throws ConnectionEnded, ProtocolViolation {
    if (handshake != null && from.remote().equals(peer)) {
      handshakePath = from; // A wildcard server may only now have learned the address called.
      handshake.receive(datagram, sizeBytes, arrivalMicros, Clock.nowMicros());
      Established result = handshake.result();
      if (open == null && result != null) {
        establish(result);
      }
    }
    int start = LongHeader.endOfAll(datagram, sizeBytes);
    if (start < sizeBytes) {
      byte[] last = Arrays.copyOfRange(datagram, start, sizeBytes);
      receiveOneRtt(last, last.length, from, arrivalMicros, ecn);
    }
  }

  private void receiveOneRtt(
      byte[] packet, int sizeBytes, FourTuple from, long arrivalMicros, Ecn ecn)
      throws ConnectionEnded, ProtocolViolation {
    if (open != null) {
      open.receive(packet, sizeBytes, from, arrivalMicros, ecn);
    } else if (earlyPackets.size() < MAX_PACKETS_BEFORE_KEYS
        && sizeBytes <= MAX_EARLY_PACKET_BYTES
        && from.remote().equals(peer)) {
      earlyPackets.add(new EarlyPacket(Arrays.copyOf(packet, sizeBytes), arrivalMicros, ecn));
    }
  }

  private void establish(Established result) throws ConnectionEnded, ProtocolViolation {
    OneRttSpace opened = new OneRttSpace(endpoint, side, result, handshakePath, timer);
    EndpointSettings settings = endpoint.settings;
    Connection handle =
        result.agreement().http3() == null
            ? opened.driver.open(newListener, Clock.nowMicros())
            : opened.driver.openForBrowser(
                requireNonNull(settings.webTransport()),
                newListener,
                settings.options().handshakeTimeout(),
                Clock.nowMicros());
    open = opened;
    side.onOpen(handle, opened.driver);
    opened.greet();
    for (EarlyPacket early : earlyPackets) {
      opened.receive(
          early.bytes(), early.bytes().length, handshakePath, early.arrivalMicros(), early.ecn());
    }
    earlyPackets.clear();
  }

  private void service() {
    long nowMicros = Clock.nowMicros();
    timer.clear(); // What it was set for is done now, or asked for again below.
    try {
      if (open != null && open.isConfirmed()) {
        handshake = null;
      }
      if (open == null && nowMicros >= handshakeDeadlineMicros) {
        throw silence("no handshake within " + handshakeTimeoutMillis() + " ms");
      }
      if (handshake != null) {
        timer.runBy(handshake.probeIfDue(nowMicros));
      }
      if (open == null) {
        timer.runBy(handshakeDeadlineMicros);
      } else {
        serviceOpen(open, nowMicros);
      }
    } catch (Throwable e) {
      fail(e);
    }
  }

  private void serviceOpen(OneRttSpace space, long nowMicros)
      throws ConnectionEnded, ProtocolViolation {
    if (space.driver.isShed()) {
      refuse("it is out of memory, and this connection held the most");
      return;
    }
    space.driver.takeRequests(nowMicros);
    endpoint.sockets.expectRate(space.driver.engine().slowestPathBitsPerSecond());
    long wakeMicros = space.sendDue();
    long closeMicros = space.driver.closeByMicros();
    long afterMicros = Clock.nowMicros();
    if (space.driver.engine().timedOut(afterMicros)) {
      throw silence("the peer was silent for the idle timeout");
    } else if (afterMicros >= closeMicros) {
      close();
      return;
    } else if (afterMicros >= wakeMicros) {
      timer.runSoon();
    } else {
      timer.runBy(Math.min(space.driver.nextTurnMicros(wakeMicros), closeMicros));
    }
    space.driver.flushReports();
  }

  private ConnectionEnded silence(String message) {
    return new ConnectionEnded(side.explainSilence(new Ending(Kind.TIMED_OUT, message)));
  }

  private long handshakeTimeoutMillis() {
    return endpoint.settings.options().handshakeTimeout().toMillis();
  }

  private void fail(Throwable cause) {
    if (cause instanceof ConnectionEnded over) {
      end(over.ending(), null);
    } else if (cause instanceof ProtocolViolation violation) {
      CloseFrame frame = CloseFrame.of(violation);
      end(frame.sent(), frame);
    } else {
      LOG.error("The connection with " + peer + " failed", cause);
      end(
          new Ending(Kind.INTERNAL_ERROR, cause.toString()),
          new CloseFrame(false, CloseFrame.INTERNAL_ERROR, ""));
    }
  }

  private void end(Ending ending, @Nullable CloseFrame frame) {
    if (ended) {
      return;
    }
    ended = true;
    timer.cancel();
    LOG.debug(() -> "The connection with " + peer + " ended: " + ending);
    OneRttSpace space = open;
    try {
      if (space != null) {
        closeOpen(space, frame);
      } else if (handshake != null && frame != null) {
        handshake.close(frame);
      }
    } catch (Throwable e) {
      LOG.error("Closing the connection with " + peer + " failed", e);
    }
    open = null;
    handshake = null;
    earlyPackets.clear();
    if (closing == null) {
      release();
    }
    side.onEnded(ending);
    if (space != null) {
      space.driver.finish(ending, side::onListenerDone);
      if (space.qlog != null) {
        space.qlog.close(ending, Clock.nowMicros());
      }
    }
  }

  private void closeOpen(OneRttSpace space, @Nullable CloseFrame frame) {
    if (frame == null) {
      space.mute();
    }
    try {
      space.driver.closeEngine();
    } finally {
      if (frame != null) {
        closing = space.closing(frame, unconfirmedClose(space, frame), this::release);
        closing.start();
      }
    }
  }

  /** A server that misses our Finished can read only this close (RFC 9000, section 10.2.3). */
  private List<ByteBuffer> unconfirmedClose(OneRttSpace space, CloseFrame frame) {
    return handshake == null || space.isConfirmed() ? List.of() : handshake.sealClose(frame);
  }

  private void release() {
    closing = null;
    side.release();
    endpoint.onReleased(this);
  }
}
