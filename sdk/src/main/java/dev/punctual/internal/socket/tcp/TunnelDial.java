package dev.punctual.internal.socket.tcp;

import java.io.IOException;
import java.net.ConnectException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;

/**
 * Opens one tunnel for a client. It starts on each route in turn, without waiting long for the one
 * before, and keeps the first that opens. It goes on until all have failed or it is cancelled.
 */
public final class TunnelDial {
  private static final long HEAD_START_MICROS = 250_000;

  /** For a route whose TCP has answered. A firewall may still swallow what follows. */
  private static final long CONNECTED_HEAD_START_MICROS = 1_000_000;

  /** Hears the one result, on the {@link TcpThread}, possibly just after a cancellation. */
  public interface Outcome {
    void onOpen(Tunnel tunnel);

    /** A {@link ConnectException} if nothing took a connection at any of the addresses. */
    void onFailed(IOException why);
  }

  /** Made at the first use, which takes a while. */
  private static final class Tls {
    static final SSLContext CONTEXT = OuterTls.ofClient();
  }

  private final TcpThread thread;
  private final Deque<Route> untried;
  private final Outcome outcome;
  private final List<TcpStream> running = new ArrayList<>();
  private final Set<String> failures = new LinkedHashSet<>();
  private boolean allRefused = true;
  private int headStarts;
  private boolean over;

  public TunnelDial(TcpThread thread, List<Route> routes, Outcome outcome) {
    this.thread = thread;
    untried = new ArrayDeque<>(routes);
    this.outcome = outcome;
    thread.execute(this::startNext);
  }

  /** Any thread may call this. */
  public void cancel() {
    thread.execute(this::stop);
  }

  private void stop() {
    over = true;
    running.forEach(stream -> stream.close(new ClosedChannelException()));
  }

  private void startNext() {
    if (!over && !untried.isEmpty()) {
      startNextAfter(HEAD_START_MICROS);
      Route route = untried.remove();
      try {
        new Attempt(route).start();
      } catch (IOException | SecurityException e) {
        onFailed(route, false, e);
      }
    } else if (!over && running.isEmpty()) {
      over = true;
      String all = String.join("; ", failures);
      outcome.onFailed(allRefused ? new ConnectException(all) : new IOException(all));
    }
  }

  private void startNextAfter(long delayMicros) {
    int latest = ++headStarts;
    thread.runAfter(
        delayMicros,
        () -> {
          if (latest == headStarts) {
            startNext();
          }
        });
  }

  /** If the server was reached, the same address is worth a try with or without TLS. */
  private void onFailed(Route route, boolean reached, Exception why) {
    allRefused &= why instanceof ConnectException && route.proxy() == null;
    String where = reached ? (route.target().tls() ? "with TLS, " : "without TLS, ") : "";
    boolean atProxy = !reached && route.proxy() != null && why instanceof ConnectException;
    failures.add(
        (atProxy ? "the proxy: " : where) + (why.getMessage() == null ? why : why.getMessage()));
    for (Route other : List.copyOf(untried)) {
      if (other.address().equals(route.address()) && untried.remove(other) && reached) {
        untried.addFirst(other);
      }
    }
    startNext();
  }

  /** One route's steps: TCP, the proxy's CONNECT, TLS and the upgrade. */
  private final class Attempt {
    private final Route route;
    private final Route.Target target;
    private final TcpStream tcp;
    private boolean reached;

    Attempt(Route route) throws IOException {
      this.route = route;
      target = route.target();
      tcp = new TcpStream(thread, SocketChannel.open());
    }

    void start() {
      running.add(tcp);
      tcp.setWatcher(
          why -> {
            running.remove(tcp);
            onFailed(route, reached, why);
          });
      tcp.setReader(ByteStream.whenConnected(this::onConnected));
      tcp.connect(route.address());
    }

    private void onConnected() throws IOException {
      startNextAfter(CONNECTED_HEAD_START_MICROS);
      Route.HttpProxy proxy = route.proxy();
      if (proxy == null) {
        onReached();
        return;
      }
      tcp.write(Upgrade.connectRequest(target.authority(), proxy.login()));
      HttpHead.await(
          tcp,
          response -> {
            Upgrade.checkConnected(response);
            onReached();
          });
    }

    private void onReached() throws IOException {
      reached = true;
      if (!target.tls()) {
        upgrade(tcp);
        return;
      }
      SSLEngine engine = Tls.CONTEXT.createSSLEngine(target.host(), target.port());
      engine.setUseClientMode(true);
      TlsStream tls = new TlsStream(tcp, engine);
      tls.setReader(ByteStream.whenConnected(() -> upgrade(tls)));
      tls.start();
    }

    private void upgrade(ByteStream stream) throws IOException {
      String key = Upgrade.newKey(Tunnel.RANDOM);
      stream.write(Upgrade.request(target.authority(), target.path(), key));
      HttpHead.await(
          stream,
          response -> {
            Upgrade.checkAccepted(response, key);
            Tunnel tunnel = new Tunnel(tcp, stream, /* client= */ true);
            tcp.setWatcher(tunnel::report);
            running.remove(tcp);
            stop();
            outcome.onOpen(tunnel);
          });
    }
  }
}
