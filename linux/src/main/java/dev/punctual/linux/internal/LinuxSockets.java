package dev.punctual.linux.internal;

import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.EventLoop;
import dev.punctual.internal.loop.Poller;
import dev.punctual.internal.socket.FloodNap;
import dev.punctual.internal.socket.Receiver;
import dev.punctual.internal.socket.Socket;
import dev.punctual.internal.socket.Sockets;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Linux's UDP sockets, which pass many datagrams in a system call. The kernel notes when each
 * arrives, so they need no thread of their own: the loop reads them, and sleeps on them.
 */
final class LinuxSockets implements Sockets, Poller {
  private interface Setup {
    void apply(int descriptor) throws IOException;
  }

  final int trafficClass;
  final Outbox outbox = new Outbox();

  private final Inbox inbox = new Inbox();
  private final Map<Integer, LinuxSocket> byDescriptor = new HashMap<>();
  private final Epoll epoll;
  private final FloodNap flood = new FloodNap();
  private boolean napIsDue;
  private boolean closed;

  LinuxSockets(EventLoop loop, int trafficClass) throws IOException {
    this.trafficClass = trafficClass;
    epoll = new Epoll();
    loop.waitIn(this);
  }

  @Override
  public Socket listen(InetSocketAddress local, Receiver receiver) throws IOException {
    return Sockets.bindOrExplain(
        local,
        () -> {
          InetAddress host = local.getAddress();
          boolean ipv6 = host.isAnyLocalAddress() ? Udp.hasIpv6() : host instanceof Inet6Address;
          return open(ipv6, descriptor -> Udp.bind(descriptor, local, ipv6), null, receiver);
        });
  }

  @Override
  public Socket connect(@Nullable InetAddress local, InetSocketAddress remote, Receiver receiver)
      throws IOException {
    boolean ipv6 = remote.getAddress() instanceof Inet6Address || local instanceof Inet6Address;
    Setup connect =
        descriptor -> {
          if (local != null) {
            Udp.bind(descriptor, new InetSocketAddress(local, 0), ipv6);
          }
          Udp.connect(descriptor, remote, ipv6);
        };
    return open(ipv6, connect, remote, receiver);
  }

  @Override
  public void expectRate(long bitsPerSecond) {
    outbox.limitRuns(bitsPerSecond);
  }

  @Override
  public void flush() {
    outbox.flush();
    outbox.limitRuns(0);
  }

  @Override
  public void read() {
    int count = closed ? 0 : epoll.collect();
    int datagrams = 0;
    for (int index = 0; index < count; index++) {
      LinuxSocket socket = byDescriptor.get(epoll.ready(index));
      if (socket != null) {
        datagrams += inbox.read(socket);
      }
    }
    napIsDue = flood.onRead(datagrams, Clock.nowMicros()) && datagrams < Inbox.TURN_DATAGRAMS;
  }

  @Override
  public void await(long waitMicros) {
    if (napIsDue) {
      flood.take(waitMicros);
    } else if (!closed) {
      epoll.await(waitMicros);
    }
  }

  @Override
  public void wake() {
    epoll.wake();
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      List.copyOf(byDescriptor.values()).forEach(LinuxSocket::close);
      epoll.close();
    }
  }

  Socket openTwin(LinuxSocket first, Receiver receiver) throws IOException {
    Setup bindBeside =
        descriptor -> {
          Libc.check(Option.SO_REUSEPORT.set(descriptor, 1));
          Udp.bind(descriptor, first.localAddress(), first.ipv6);
        };
    return open(first.ipv6, bindBeside, null, receiver);
  }

  void remove(LinuxSocket socket) {
    byDescriptor.remove(socket.descriptor);
    epoll.remove(socket.descriptor);
  }

  private LinuxSocket open(
      boolean ipv6, Setup setup, @Nullable InetSocketAddress remote, Receiver receiver)
      throws IOException {
    if (closed) {
      throw new IOException("the sockets are closed");
    }
    int descriptor = Udp.open(ipv6, trafficClass);
    try {
      setup.apply(descriptor);
      LinuxSocket socket = new LinuxSocket(this, descriptor, ipv6, remote, receiver);
      epoll.add(descriptor);
      byDescriptor.put(descriptor, socket);
      return socket;
    } catch (IOException | RuntimeException e) {
      Libc.close(descriptor);
      throw e;
    }
  }
}
