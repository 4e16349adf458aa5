package dev.punctual.internal.endpoint;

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
import java.net.InetSocketAddress;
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
final class Session {
  private static final Logger LOG = new LoggerImpl(Session.class.getName());
  private static final int MAX_PACKETS_BEFORE_KEYS = 16;
  private static final Ending CLOSED_HERE = new Ending(Kind.CLOSED_HERE, "closed by this end");

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record EarlyPacket(byte[] bytes, long arrivalMicros) {}

  private final Endpoint endpoint;
  private final Link link;
  private final Supplier<? extends ConnectionListener> newListener;
  private final Timer timer;
  private final List<EarlyPacket> earlyPackets = new ArrayList<>(0);
  private final long handshakeDeadlineMicros;
  private final InetSocketAddress peer;
  private @Nullable Handshake handshake;
  private @Nullable OpenSession open;
  private boolean ended;
  private @Nullable Farewell farewell;

  Session(
      Endpoint endpoint,
      Link link,
      Handshake handshake,
      InetSocketAddress peer,
      Supplier<? extends ConnectionListener> newListener) {
    this.endpoint = endpoint;
    this.link = link;
    this.handshake = handshake;
    this.peer = peer;
    this.newListener = newListener;
    timer = endpoint.loop.newTimer(this::service);
    handshakeDeadlineMicros = Clock.nowMicros() + 1000 * handshakeTimeoutMillis();
  }

  void start() {
    endpoint.sessions.add(this);
    timer.runSoon();
    try {
      if (handshake != null) {
        handshake.start(datagram -> link.send(datagram, peer), Clock.nowMicros());
      }
    } catch (RuntimeException e) {
      fail(e);
    }
  }

  /** The 1-RTT side; null before the handshake is complete and after the end. */
  @Nullable OpenSession open() {
    return open;
  }

  void onDatagram(byte[] datagram, int sizeBytes, InetSocketAddress from, long arrivalMicros) {
    if (ended) {
      if (farewell != null) {
        farewell.onDatagram(datagram, sizeBytes);
      }
      return;
    }
    try {
      if (LongHeader.startsWith(datagram[0])) {
        receiveCoalesced(datagram, sizeBytes, from, arrivalMicros);
      } else {
        receiveOneRtt(datagram, sizeBytes, from, arrivalMicros);
      }
      timer.runSoon();
      if (open != null) {
        open.host.flushReports();
      }
    } catch (Throwable e) {
      fail(e);
    }
  }

  /** This end has moved to another socket. */
  void onMigrated() {
    try {
      if (open != null) {
        open.onMigrated(Clock.nowMicros());
        timer.runSoon();
      }
    } catch (Throwable e) {
      fail(e);
    }
  }

  /** Ends the connection without a further word to the peer. */
  void abandon(Ending ending) {
    end(ending, null);
    if (farewell != null) {
      farewell.finish();
    }
  }

  /** Closes the connection without draining. */
  void close() {
    end(CLOSED_HERE, CloseFrame.NORMAL);
  }

  private void receiveCoalesced(
      byte[] datagram, int sizeBytes, InetSocketAddress from, long arrivalMicros)
      throws ConnectionEnded, ProtocolViolation {
    if (handshake != null && from.equals(peer)) {
      handshake.receive(datagram, sizeBytes, arrivalMicros, Clock.nowMicros());
      Established result = handshake.result();
      if (open == null && result != null) {
        establish(result);
      }
    }
    int start = LongHeader.endOfAll(datagram, sizeBytes);
    if (start < sizeBytes) {
      byte[] last = Arrays.copyOfRange(datagram, start, sizeBytes);
      receiveOneRtt(last, last.length, from, arrivalMicros);
    }
  }

  private void receiveOneRtt(
      byte[] packet, int sizeBytes, InetSocketAddress from, long arrivalMicros)
      throws ConnectionEnded, ProtocolViolation {
    if (open != null) {
      open.receive(packet, sizeBytes, from, arrivalMicros);
    } else if (earlyPackets.size() < MAX_PACKETS_BEFORE_KEYS && from.equals(peer)) {
      earlyPackets.add(new EarlyPacket(Arrays.copyOf(packet, sizeBytes), arrivalMicros));
    }
  }

  private void establish(Established result) throws ConnectionEnded, ProtocolViolation {
    OpenSession opened = new OpenSession(endpoint, link, result, peer, timer::runSoon);
    Connection connection = opened.host.open(newListener, Clock.nowMicros());
    open = opened;
    link.onOpen(connection);
    opened.greet();
    for (EarlyPacket early : earlyPackets) {
      opened.receive(early.bytes(), early.bytes().length, peer, early.arrivalMicros());
    }
    earlyPackets.clear();
  }

  private void service() {
    long nowMicros = Clock.nowMicros();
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

  private void serviceOpen(OpenSession session, long nowMicros)
      throws ConnectionEnded, ProtocolViolation {
    session.host.takeRequests(nowMicros);
    long wakeMicros = session.sendDue();
    long closeMicros = session.host.closeByMicros();
    long afterMicros = Clock.nowMicros();
    if (session.host.engine().timedOut(afterMicros)) {
      throw silence("the peer was silent for the idle timeout");
    } else if (afterMicros >= closeMicros) {
      close();
      return;
    } else if (afterMicros >= wakeMicros) {
      timer.runSoon();
    } else {
      timer.runBy(Math.min(wakeMicros, closeMicros));
    }
    session.host.flushReports();
  }

  private ConnectionEnded silence(String message) {
    return new ConnectionEnded(link.explainSilence(new Ending(Kind.TIMED_OUT, message)));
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
    OpenSession session = open;
    try {
      if (session != null) {
        closeOpen(session, frame);
      } else if (handshake != null && frame != null) {
        handshake.close(frame);
      }
    } catch (Throwable e) {
      LOG.error("Closing the connection with " + peer + " failed", e);
    }
    open = null;
    handshake = null;
    earlyPackets.clear();
    if (farewell == null) {
      release();
    }
    link.onEnded(ending);
    if (session != null) {
      session.host.finish(ending);
      if (session.qlog != null) {
        session.qlog.close(ending, Clock.nowMicros());
      }
    }
  }

  private void closeOpen(OpenSession session, @Nullable CloseFrame frame) {
    if (frame == null) {
      session.mute();
    }
    try {
      session.host.closeEngine();
    } finally {
      if (frame != null) {
        farewell = session.farewell(frame, this::release);
        farewell.start();
      }
    }
  }

  private void release() {
    farewell = null;
    link.release();
    endpoint.onReleased(this);
  }
}
