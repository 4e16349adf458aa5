package dev.punctual.linux.internal;

import static java.util.Objects.requireNonNull;

import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.Threads;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.Receiver;
import dev.punctual.internal.socket.Socket;
import dev.punctual.internal.socket.Sockets;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;
import org.jspecify.annotations.Nullable;

/** One descriptor of {@link LinuxSockets}. */
final class LinuxSocket implements Socket {
  private static final Logger LOG = new LoggerImpl(LinuxSocket.class.getName());

  final int descriptor;
  final boolean ipv6;
  final boolean wildcard;
  final int trafficClass;
  final Receiver receiver;

  /** Whether runs of datagrams may be left to the kernel to cut up. */
  boolean joinsDatagrams;

  private final LinuxSockets owner;
  private final InetSocketAddress local;
  private final @Nullable FourTuple connectedPath;
  private long lastArrivalMicros = Clock.nowMicros();
  private int socketsOnPort = 1;
  private boolean open = true;

  LinuxSocket(
      LinuxSockets owner,
      int descriptor,
      boolean ipv6,
      @Nullable InetSocketAddress remote,
      Receiver receiver)
      throws IOException {
    this.owner = owner;
    this.descriptor = descriptor;
    this.ipv6 = ipv6;
    this.receiver = receiver;
    trafficClass = owner.trafficClass;
    joinsDatagrams = Udp.canSegment(descriptor);
    local = Udp.localAddress(descriptor);
    wildcard = local.getAddress().isAnyLocalAddress();
    connectedPath = remote == null ? null : new FourTuple(local, remote);
  }

  @Override
  public InetSocketAddress localAddress() {
    return local;
  }

  @Override
  public void send(ByteBuffer datagram, FourTuple path, Ecn ecn) throws IOException {
    if (!open) {
      throw new ClosedChannelException();
    }
    if (!ipv6 && path.remote().getAddress() instanceof Inet6Address) {
      throw new SocketException("an IPv4 socket cannot send to " + path.remote());
    }
    owner.outbox.add(this, datagram, path, ecn);
  }

  /** The port is shared only once it is bound, so that a second server still finds it taken. */
  @Override
  public Socket share(Sockets other, Receiver twinReceiver) throws IOException {
    Libc.check(Option.SO_REUSEPORT.set(descriptor, 1));
    Socket twin = ((LinuxSockets) other).openTwin(this, twinReceiver);
    Steering.attach(descriptor, ++socketsOnPort);
    return twin;
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  @Override
  public void close() {
    if (open) {
      owner.outbox.flush();
      open = false;
      owner.remove(this);
      Libc.close(descriptor);
    }
  }

  boolean isConnected() {
    return connectedPath != null;
  }

  FourTuple connectedPath() {
    return requireNonNull(connectedPath);
  }

  /** Keeps arrival times from running backwards, as they would when the system's time is set. */
  long inOrder(long arrivalMicros) {
    lastArrivalMicros = Math.max(lastArrivalMicros, arrivalMicros);
    return lastArrivalMicros;
  }

  void deliver(ByteBuffer datagram, FourTuple path, long arrivalMicros, Ecn ecn) {
    try {
      if (open) {
        receiver.onDatagram(datagram, path, arrivalMicros, ecn);
      }
    } catch (Throwable e) {
      // The rest of the batch has left the kernel, and may be for other connections.
      Threads.logFailure(LOG, "Taking a datagram failed", e);
    }
  }

  /** A full buffer or an oversized probe is only a lost datagram, which the engine will notice. */
  void onError(int errno) {
    if (errno != Libc.EAGAIN && errno != Libc.ENOBUFS && errno != Libc.EMSGSIZE) {
      receiver.onError(Libc.exception(errno));
    }
  }
}
