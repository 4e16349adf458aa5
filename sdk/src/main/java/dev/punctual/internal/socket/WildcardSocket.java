package dev.punctual.internal.socket;

import dev.punctual.internal.loop.Clock;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;
import org.jspecify.annotations.Nullable;

/**
 * A server's port on all of the host's addresses. The JDK neither tells which address a datagram
 * was sent to nor lets an answer leave from it, and a client hears no other. So each address gets a
 * socket of its own, and a datagram at the wildcard socket beside them is the sign of a new one.
 */
final class WildcardSocket implements Socket {
  private static final Logger LOG = new LoggerImpl(WildcardSocket.class.getName());
  private static final int MAX_ADDRESSES = 256;

  // Some addresses are never found, so their datagrams must not keep the reader searching.
  private static final int REST_PER_SEARCH_TIME = 50;
  private static final long SHORTEST_REST_MICROS = 50_000;
  private static final long LONGEST_REST_MICROS = 2_000_000;

  private final JdkSockets owner;
  private final Receiver receiver;
  private final JdkSocket wildcard;
  private final Map<InetAddress, JdkSocket> byAddress = new ConcurrentHashMap<>();
  private long nextSearchMicros;

  WildcardSocket(JdkSockets owner, InetSocketAddress local, Receiver receiver) throws IOException {
    this.owner = owner;
    this.receiver = receiver;
    wildcard = JdkSocket.bind(owner, local, false, new Strays());
    NetworkInterfaces.read().addresses().forEach(this::bindBeside);
    owner.startReading(wildcard);
  }

  @Override
  public InetSocketAddress localAddress() {
    return wildcard.localAddress();
  }

  @Override
  public void send(ByteBuffer datagram, FourTuple path, Ecn ecn) throws IOException {
    byAddress.getOrDefault(path.local().getAddress(), wildcard).send(datagram, path, ecn);
  }

  @Override
  public boolean isOpen() {
    return wildcard.isOpen();
  }

  @Override
  public synchronized void close() {
    wildcard.close();
    byAddress.values().forEach(JdkSocket::close);
  }

  /** Binds the addresses that are new, and returns one that {@code caller} may have called. */
  private @Nullable InetAddress search(InetSocketAddress caller) {
    Set<InetAddress> addresses = NetworkInterfaces.read().addresses();
    byAddress.forEach(
        (address, socket) -> {
          if (!socket.isOpen() || !(addresses.contains(address) || address.isLoopbackAddress())) {
            byAddress.remove(address);
            socket.close();
          }
        });
    InetAddress alias = LoopbackCalls.addressCalledBy(caller, localAddress().getPort());
    if (alias != null) {
      bindBeside(alias);
    }
    InetAddress called = alias;
    boolean ipv4 = caller.getAddress() instanceof Inet4Address;
    for (InetAddress address : addresses) {
      if (bindBeside(address) && called == null && (address instanceof Inet4Address) == ipv4) {
        called = address;
      }
    }
    return called;
  }

  /** The port is shared only for this moment, so that no other program can take its traffic. */
  private synchronized boolean bindBeside(InetAddress address) {
    if (byAddress.containsKey(address) || byAddress.size() >= MAX_ADDRESSES) {
      return false;
    }
    InetSocketAddress local = new InetSocketAddress(address, localAddress().getPort());
    try {
      wildcard.sharePort(true);
      try {
        byAddress.put(address, owner.startReading(JdkSocket.bind(owner, local, true, receiver)));
      } finally {
        wildcard.sharePort(false);
      }
      return true;
    } catch (IOException e) {
      LOG.debug(() -> "Calls to " + local + " are left to the wildcard socket: " + e);
      return false;
    }
  }

  /** Takes what was sent to an address that has no socket. */
  private final class Strays implements Receiver {
    @Override
    public void onDatagram(ByteBuffer datagram, FourTuple path, long arrivalMicros, Ecn ecn) {
      InetAddress called = null;
      if (arrivalMicros >= nextSearchMicros) {
        called = search(path.remote());
        long nowMicros = Clock.nowMicros();
        long restMicros = REST_PER_SEARCH_TIME * (nowMicros - arrivalMicros);
        nextSearchMicros =
            nowMicros + Math.max(SHORTEST_REST_MICROS, Math.min(restMicros, LONGEST_REST_MICROS));
      }
      InetSocketAddress local =
          called == null ? path.local() : new InetSocketAddress(called, path.local().getPort());
      receiver.onDatagram(datagram, new FourTuple(local, path.remote()), arrivalMicros, ecn);
    }

    @Override
    public void onBatchEnd() {
      receiver.onBatchEnd();
    }

    @Override
    public void onError(IOException error) {
      receiver.onError(error);
    }
  }
}
