package dev.punctual.internal.endpoint;

import dev.punctual.internal.loop.EventLoop;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.JdkSockets;
import dev.punctual.internal.socket.Receiver;
import dev.punctual.internal.socket.Socket;
import dev.punctual.internal.socket.Sockets;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/** Sockets that send nothing until they are flushed, on a network that a test can change. */
final class BatchingSockets implements Sockets {
  /** The address that the route starts from; null leaves it to the system. */
  volatile InetAddress route;

  volatile boolean networkDown;
  final AtomicInteger largestBatch = new AtomicInteger();

  private final List<Batching> opened = new CopyOnWriteArrayList<>();
  private JdkSockets real;

  /** Serves as the factory, for one client or server. */
  Sockets open(String threadName, EventLoop loop) throws IOException {
    real = new JdkSockets(threadName, 0);
    return this;
  }

  void breakAll() {
    opened.forEach(socket -> socket.socket.close());
  }

  @Override
  public Socket listen(InetSocketAddress local, Receiver receiver) throws IOException {
    return new Batching(real.listen(local, receiver), receiver);
  }

  @Override
  public Socket connect(InetAddress local, InetSocketAddress remote, Receiver receiver)
      throws IOException {
    if (networkDown) {
      throw new SocketException("Network is down");
    }
    return new Batching(real.connect(route, remote, receiver), receiver);
  }

  @Override
  public void flush() {
    opened.forEach(Batching::flush);
  }

  @Override
  public void close() {
    real.close();
  }

  private record Held(ByteBuffer datagram, FourTuple path, Ecn ecn) {}

  private final class Batching implements Socket {
    private final Socket socket;
    private final Receiver receiver;
    private final List<Held> held = new ArrayList<>();

    Batching(Socket socket, Receiver receiver) {
      this.socket = socket;
      this.receiver = receiver;
      opened.add(this);
    }

    @Override
    public InetSocketAddress localAddress() {
      return socket.localAddress();
    }

    @Override
    public void send(ByteBuffer datagram, FourTuple path, Ecn ecn) {
      held.add(new Held(ByteBuffer.allocate(datagram.remaining()).put(datagram).flip(), path, ecn));
    }

    @Override
    public boolean isOpen() {
      return socket.isOpen();
    }

    @Override
    public void close() {
      flush();
      socket.close();
    }

    void flush() {
      largestBatch.accumulateAndGet(held.size(), Math::max);
      try {
        for (Held one : held) {
          socket.send(one.datagram(), one.path(), one.ecn());
        }
      } catch (IOException e) {
        receiver.onError(e);
      }
      held.clear();
    }
  }
}
