package dev.punctual.internal.endpoint;

import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.Receiver;
import dev.punctual.internal.socket.Socket;
import dev.punctual.internal.socket.Sockets;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;

/**
 * Carries the ECN field in a further byte, so on any sockets, and marks every fourth datagram that
 * allows it.
 */
record MarkingSockets(Sockets real) implements Sockets {
  @Override
  public Socket listen(InetSocketAddress local, Receiver receiver) throws IOException {
    return new Appending(real.listen(local, new Marking(receiver)));
  }

  @Override
  public Socket connect(InetAddress local, InetSocketAddress remote, Receiver receiver)
      throws IOException {
    return new Appending(real.connect(local, remote, new Marking(receiver)));
  }

  @Override
  public void flush() {}

  @Override
  public void close() {
    real.close();
  }

  private record Appending(Socket real) implements Socket {
    @Override
    public InetSocketAddress localAddress() {
      return real.localAddress();
    }

    @Override
    public void send(ByteBuffer datagram, FourTuple path, Ecn ecn) throws IOException {
      ByteBuffer longer = ByteBuffer.allocate(datagram.remaining() + 1);
      real.send(longer.put(datagram).put((byte) ecn.bits()).flip(), path, Ecn.NOT_ECT);
    }

    @Override
    public boolean isOpen() {
      return real.isOpen();
    }

    @Override
    public void close() {
      real.close();
    }
  }

  private static final class Marking implements Receiver {
    private final Receiver next;
    private int capable;

    Marking(Receiver next) {
      this.next = next;
    }

    @Override
    public void onDatagram(ByteBuffer datagram, FourTuple path, long arrivalMicros, Ecn unused) {
      int end = datagram.limit() - 1;
      Ecn sent = Ecn.of(datagram.get(end));
      boolean marks = sent != Ecn.NOT_ECT && ++capable % 4 == 0;
      next.onDatagram(datagram.limit(end), path, arrivalMicros, marks ? Ecn.CE : sent);
    }

    @Override
    public void onBatchEnd() {
      next.onBatchEnd();
    }

    @Override
    public void onError(IOException error) {
      next.onError(error);
    }
  }
}
