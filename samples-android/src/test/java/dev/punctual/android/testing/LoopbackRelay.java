package dev.punctual.android.testing;

import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.Trust;
import dev.punctual.relay.Grant;
import dev.punctual.relay.JoinRequest;
import dev.punctual.relay.RefusedException;
import dev.punctual.relay.Relay;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.junit.rules.ExternalResource;

/** Runs the relay library on a loopback socket for the length of a test. */
public final class LoopbackRelay extends ExternalResource {
  public static final String HOST = "127.0.0.1";
  public static final String ROOM = "lobby";
  public static final String VIEWER_TOKEN = "watch";

  private Identity identity;
  private Relay relay;
  private Server server;
  private int port;
  private volatile Connection latestCaller;

  @Override
  protected void before() throws IOException {
    identity = Identity.selfSigned();
    start();
  }

  @Override
  protected void after() {
    stop();
  }

  /** After {@link #stop}, starts again on the same port with the same identity. */
  public void start() throws IOException {
    relay = Relay.builder(LoopbackRelay::authorize).build();
    server =
        Server.builder(identity)
            .options(Relay.connectionOptions().build())
            .listen(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), port),
                this::watchedListener);
    port = server.localAddress().getPort();
  }

  public void stop() {
    server.close();
    relay.close();
  }

  public int port() {
    return port;
  }

  public String fingerprint() {
    return identity.fingerprint();
  }

  public Trust trust() {
    return Trust.pinned(fingerprint());
  }

  /** Where the latest caller now is, as the relay sees it. */
  public InetSocketAddress latestCallersAddress() {
    return latestCaller.remoteAddress();
  }

  private ConnectionListener watchedListener() {
    ConnectionListener listener = relay.newConnection();
    return (ConnectionListener)
        java.lang.reflect.Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {ConnectionListener.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("onOpen")) {
                latestCaller = (Connection) arguments[0];
              }
              return method.invoke(listener, arguments);
            });
  }

  private static Grant authorize(JoinRequest request) throws RefusedException {
    return switch (request.token()) {
      case "" -> Grant.guest(request.identity());
      case VIEWER_TOKEN -> Grant.viewer(request.identity());
      default -> throw new RefusedException("the token is wrong");
    };
  }
}
