package dev.punctual.internal.socket.tcp;

import static dev.punctual.internal.socket.tcp.WebSocketFrames.BINARY;
import static dev.punctual.internal.socket.tcp.WebSocketFrames.CLOSE;
import static dev.punctual.internal.socket.tcp.WebSocketFrames.MAX_HEADER_BYTES;
import static dev.punctual.internal.socket.tcp.WebSocketFrames.PING;
import static dev.punctual.internal.socket.tcp.WebSocketFrames.PONG;

import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.Receiver;
import dev.punctual.internal.socket.Socket;
import dev.punctual.internal.socket.Sockets;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.security.SecureRandom;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * An open WebSocket in which each binary message is one datagram. Any thread may send. It has no
 * queue of its own: a datagram for which the kernel has no room is lost, as over UDP.
 */
public final class Tunnel implements Socket {
  static final Random RANDOM = new SecureRandom();

  /** No QUIC packet is smaller, and smaller messages would be a cheap way to keep a loop busy. */
  private static final int MIN_DATAGRAM_BYTES = 21;

  private static final ThreadLocal<ByteBuffer> FRAME =
      ThreadLocal.withInitial(
          () -> ByteBuffer.allocate(MAX_HEADER_BYTES + Sockets.MAX_DATAGRAM_BYTES));

  private final TcpStream tcp;
  private final ByteStream stream;
  private final boolean client;
  private final FourTuple path;
  private final WebSocketFrames frames;
  private volatile @Nullable Receiver receiver;
  private volatile boolean closedHere;
  private long arrivalMicros;

  /** Takes the stream over from its reader. */
  Tunnel(TcpStream tcp, ByteStream stream, boolean client) {
    this.tcp = tcp;
    this.stream = stream;
    this.client = client;
    path = tcp.path();
    frames = new WebSocketFrames(!client);
    stream.setReader(this::onBytes);
  }

  /** Until now, what came was dropped. A server never speaks first. */
  public Tunnel deliveringTo(Receiver receiver) {
    this.receiver = receiver;
    return this;
  }

  /** The ends of the TCP connection. The far one may be a proxy. */
  public FourTuple path() {
    return path;
  }

  @Override
  public InetSocketAddress localAddress() {
    return path.local();
  }

  @Override
  public void send(ByteBuffer datagram, FourTuple to, Ecn ecn) throws IOException {
    tcp.checkOpen();
    write(BINARY, datagram);
  }

  @Override
  public boolean isOpen() {
    return tcp.isOpen();
  }

  @Override
  public void close() {
    closedHere = true;
    write(CLOSE, ByteBuffer.allocate(0));
    tcp.close(new ClosedChannelException());
  }

  /** Tells the receiver why the connection closed, unless this end asked for that. */
  void report(IOException why) {
    Receiver told = receiver;
    if (told != null && !closedHere) {
      told.onError(why);
    }
  }

  private void write(int opcode, ByteBuffer payload) {
    if (!isOpen() || tcp.isBlocked()) {
      return;
    }
    ByteBuffer frame = FRAME.get().clear();
    WebSocketFrames.write(frame, opcode, payload, client, client ? RANDOM.nextInt() : 0);
    try {
      stream.write(frame.flip());
    } catch (IOException e) {
      tcp.close(e);
    }
  }

  private void onBytes(ByteBuffer in) throws IOException {
    arrivalMicros = Clock.nowMicros();
    try {
      frames.read(in, this::onMessage);
    } finally {
      Receiver told = receiver;
      if (told != null) {
        told.onBatchEnd();
      }
    }
  }

  private void onMessage(int opcode, ByteBuffer payload) throws IOException {
    Receiver told = receiver;
    if (opcode == PING) {
      write(PONG, payload);
    } else if (opcode == CLOSE) {
      write(CLOSE, ByteBuffer.allocate(0));
      throw new EOFException("the peer closed the WebSocket");
    } else if (opcode == BINARY && payload.remaining() < MIN_DATAGRAM_BYTES) {
      throw new ProtocolException("a WebSocket message is smaller than any packet");
    } else if (opcode == BINARY && told != null && isOpen()) {
      told.onDatagram(payload, path, arrivalMicros, Ecn.NOT_ECT);
    }
  }
}
