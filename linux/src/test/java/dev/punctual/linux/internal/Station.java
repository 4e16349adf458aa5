package dev.punctual.linux.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.EventLoop;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.Receiver;
import dev.punctual.internal.socket.Socket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** One loop's sockets, with the test's thread in the loop's place, and what they receive. */
final class Station implements Receiver, AutoCloseable {
  private static final long PATIENCE_MICROS = 20_000_000;

  record Datagram(ByteBuffer bytes, FourTuple path, long arrivalMicros, Ecn ecn) {}

  final LinuxSockets sockets;
  final List<Datagram> heard = new ArrayList<>();
  final List<IOException> errors = new ArrayList<>();

  Station(int trafficClass) throws IOException {
    sockets = new LinuxSockets(new EventLoop("never-started", true), trafficClass);
  }

  Socket listen(String host) throws IOException {
    return sockets.listen(new InetSocketAddress(host, 0), this);
  }

  LinuxSocket connect(String host, Socket server) throws IOException {
    InetSocketAddress remote = new InetSocketAddress(host, server.localAddress().getPort());
    return (LinuxSocket) sockets.connect(null, remote, this);
  }

  /** Reads until this many datagrams have come, and forgets them. */
  List<Datagram> take(int count) {
    readUntil(() -> heard.size() >= count);
    List<Datagram> taken = List.copyOf(heard);
    heard.clear();
    return taken;
  }

  void readUntil(BooleanSupplier done) {
    long endMicros = Clock.nowMicros() + PATIENCE_MICROS;
    while (!done.getAsBoolean()) {
      assertThat(Clock.nowMicros()).as("the end of the wait").isLessThan(endMicros);
      sockets.await(PATIENCE_MICROS);
      sockets.read();
    }
  }

  @Override
  public void onDatagram(ByteBuffer datagram, FourTuple path, long arrivalMicros, Ecn ecn) {
    ByteBuffer copy = ByteBuffer.allocate(datagram.remaining()).put(datagram).flip();
    heard.add(new Datagram(copy, path, arrivalMicros, ecn));
  }

  @Override
  public void onBatchEnd() {}

  @Override
  public void onError(IOException error) {
    errors.add(error);
  }

  @Override
  public void close() {
    sockets.close();
  }
}
