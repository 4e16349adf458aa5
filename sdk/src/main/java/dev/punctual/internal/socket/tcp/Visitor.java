package dev.punctual.internal.socket.tcp;

import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.Receiver;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.function.Supplier;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;

/** One TCP connection to a server, from its first byte for as long as a QUIC connection uses it. */
final class Visitor implements Receiver {
  /** A connection that has nothing to send is heard from every 15 s. */
  private static final long UNUSED_MICROS = 40_000_000;

  /** As many as a handshake may have. */
  private static final int MAX_DATAGRAMS_BEFORE_USE = 256;

  /** What all of a server's visitors share. */
  record Terms(Receiver receiver, Supplier<SSLEngine> newEngine, long handshakeTimeoutMicros) {}

  private final TcpStream tcp;
  private final Gate.Pass pass;
  private final Terms terms;
  private volatile @Nullable Tunnel tunnel;
  private volatile long deadlineMicros;
  private volatile boolean inUse;
  private int datagramsBeforeUse;

  Visitor(TcpStream tcp, Gate.Pass pass, Terms terms) {
    this.tcp = tcp;
    this.pass = pass;
    this.terms = terms;
    deadlineMicros = Clock.nowMicros() + terms.handshakeTimeoutMicros();
    tcp.setReader(this::onFirstBytes);
  }

  /** Null until the WebSocket is open. */
  @Nullable Tunnel tunnel() {
    return tunnel;
  }

  /** Any thread may call this. */
  void keep() {
    deadlineMicros = Clock.nowMicros() + UNUSED_MICROS;
    if (!inUse) {
      inUse = true;
      tcp.thread.execute(pass::onInUse);
    }
  }

  void closeIfUnused(long nowMicros) {
    if (nowMicros >= deadlineMicros) {
      tcp.close(new SocketTimeoutException("no connection uses it"));
    }
  }

  @Override
  public void onDatagram(ByteBuffer datagram, FourTuple path, long arrivalMicros, Ecn ecn) {
    if (!inUse && ++datagramsBeforeUse > MAX_DATAGRAMS_BEFORE_USE) {
      tcp.close(new ProtocolException("its datagrams are for no connection"));
    } else {
      terms.receiver().onDatagram(datagram, path, arrivalMicros, ecn);
    }
  }

  @Override
  public void onBatchEnd() {
    terms.receiver().onBatchEnd();
  }

  /** One tunnel's end is no fault of the server's socket. */
  @Override
  public void onError(IOException error) {}

  private void onFirstBytes(ByteBuffer in) throws IOException {
    if (in.hasRemaining() && in.get(in.position()) == OuterTls.HANDSHAKE_RECORD) {
      TlsStream tls = new TlsStream(tcp, terms.newEngine().get());
      HttpHead.await(tls, request -> answer(request, tls));
      tls.start();
    } else if (in.hasRemaining()) {
      HttpHead.await(tcp, request -> answer(request, tcp));
    }
  }

  private void answer(HttpHead request, ByteStream stream) throws IOException {
    Upgrade.Answer answer = Upgrade.answer(request);
    stream.write(answer.bytes());
    if (!answer.accepts()) {
      throw new ProtocolException("it did not ask for a tunnel");
    }
    tunnel = new Tunnel(tcp, stream, /* client= */ false).deliveringTo(this);
    pass.onUpgraded();
  }
}
