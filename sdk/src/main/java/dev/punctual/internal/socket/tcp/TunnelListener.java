package dev.punctual.internal.socket.tcp;

import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.Receiver;
import dev.punctual.internal.socket.Socket;
import dev.punctual.internal.tls.Credentials;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SelectionKey;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;

/** A server's TCP port: all of its tunnels, with or without TLS, as one socket for any thread. */
public final class TunnelListener implements Socket {
  private static final Logger LOG = new LoggerImpl(TunnelListener.class.getName());
  private static final int BACKLOG = 1024;
  private static final int ACCEPTS_PER_TURN = 16;
  private static final long ACCEPT_PAUSE_MICROS = 100_000;
  private static final long SWEEP_MICROS = 250_000;

  private final ServerSocketChannel channel;
  private final InetSocketAddress local;
  private final Gate gate;
  private final Visitor.Terms terms;
  private final TcpThread thread;
  private final Map<FourTuple, Visitor> visitors = new ConcurrentHashMap<>();
  private volatile SSLContext tls;
  private boolean sweeping;

  /**
   * Starts to accept. A tunnel is closed unless a connection {@linkplain #keep uses} it in time.
   */
  public TunnelListener(
      InetSocketAddress address,
      Credentials credentials,
      Receiver receiver,
      Gate gate,
      Duration handshakeTimeout)
      throws IOException {
    this.gate = gate;
    terms = new Visitor.Terms(receiver, this::newEngine, 1000 * handshakeTimeout.toMillis());
    tls = OuterTls.ofServer(credentials);
    channel = ServerSocketChannel.open();
    try {
      channel.setOption(StandardSocketOptions.SO_REUSEADDR, true).configureBlocking(false);
      channel.socket().bind(address, BACKLOG);
      local = (InetSocketAddress) channel.getLocalAddress();
      thread = new TcpThread("punctual-server-tcp");
    } catch (IOException e) {
      TcpThread.close(channel);
      String name = address.getHostString() + " TCP port " + address.getPort();
      BindException named = new BindException("cannot listen on " + name + ": " + e.getMessage());
      named.initCause(e);
      throw named;
    }
    thread.execute(() -> await(SelectionKey.OP_ACCEPT));
  }

  public void setCredentials(Credentials credentials) {
    tls = OuterTls.ofServer(credentials);
  }

  /** An open connection uses this tunnel. */
  public void keep(FourTuple path) {
    Visitor visitor = visitors.get(path);
    if (visitor != null) {
      visitor.keep();
    }
  }

  @Override
  public InetSocketAddress localAddress() {
    return local;
  }

  /** To a tunnel that is gone, the datagram is lost. */
  @Override
  public void send(ByteBuffer datagram, FourTuple path, Ecn ecn) throws IOException {
    Visitor visitor = visitors.get(path);
    Tunnel tunnel = visitor == null ? null : visitor.tunnel();
    if (tunnel != null) {
      tunnel.send(datagram, path, ecn);
    }
  }

  @Override
  public boolean isOpen() {
    return channel.isOpen();
  }

  @Override
  public void close() {
    thread.stop();
  }

  /** After {@link #close}, waits until the port is free and the receiver is no longer called. */
  public void awaitEnd() {
    thread.awaitEnd();
  }

  private SSLEngine newEngine() {
    SSLEngine engine = tls.createSSLEngine();
    engine.setUseClientMode(false);
    return engine;
  }

  private void accept() {
    try {
      SocketChannel accepted;
      for (int i = 0; i < ACCEPTS_PER_TURN && (accepted = channel.accept()) != null; i++) {
        admit(new TcpStream(thread, accepted));
      }
    } catch (IOException e) {
      // Out of descriptors, most likely, and the same client would be ready again at once.
      LOG.debug(() -> "Accepting on " + local + " failed: " + e);
      await(0);
      thread.runAfter(ACCEPT_PAUSE_MICROS, () -> await(SelectionKey.OP_ACCEPT));
    }
  }

  private void await(int operations) {
    try {
      thread.register(channel, operations, this::accept);
    } catch (ClosedChannelException closedMeanwhile) {
      // There is nothing to accept.
    }
  }

  private void admit(TcpStream stream) {
    FourTuple path = stream.path();
    Runnable turnAway = () -> stream.close(new IOException("the server has no place for it"));
    Gate.Pass pass = gate.admit(path.remote().getAddress(), turnAway);
    if (pass == null) {
      turnAway.run();
      return;
    }
    Visitor visitor = new Visitor(stream, pass, terms);
    visitors.put(path, visitor);
    stream.setWatcher(
        why -> {
          LOG.debug(() -> "The tunnel from " + path.remote() + " closed: " + why);
          visitors.remove(path, visitor);
          pass.release();
        });
    if (!sweeping) {
      sweep();
    }
  }

  private void sweep() {
    long nowMicros = Clock.nowMicros();
    visitors.values().forEach(visitor -> visitor.closeIfUnused(nowMicros));
    sweeping = !visitors.isEmpty();
    if (sweeping) {
      thread.runAfter(SWEEP_MICROS, this::sweep);
    }
  }
}
