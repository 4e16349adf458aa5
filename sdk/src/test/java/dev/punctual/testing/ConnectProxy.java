package dev.punctual.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/** An HTTP proxy on loopback that leads every CONNECT to one server. */
public final class ConnectProxy implements AutoCloseable {
  public final List<String> requests = new CopyOnWriteArrayList<>();
  public final AtomicInteger openTunnels = new AtomicInteger();
  public volatile String status = "200 Connection established";

  private final ServerSocket listener = new ServerSocket(0, 50, Loopback.ANY_PORT.getAddress());
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();

  public ConnectProxy(InetSocketAddress server) throws IOException {
    inBackground(
        () -> {
          while (true) {
            Socket client = listener.accept();
            sockets.add(client);
            inBackground(() -> serve(client, server));
          }
        });
  }

  public InetSocketAddress address() {
    return (InetSocketAddress) listener.getLocalSocketAddress();
  }

  public String authority() {
    return "127.0.0.1:" + listener.getLocalPort();
  }

  /** Closes the tunnels that it has now. */
  public void hangUp() throws IOException {
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    hangUp();
  }

  private void serve(Socket client, InetSocketAddress server) throws IOException {
    InputStream in = client.getInputStream();
    StringBuilder request = new StringBuilder();
    for (int next; request.indexOf("\r\n\r\n") < 0 && (next = in.read()) >= 0; ) {
      request.append((char) next);
    }
    requests.add(request.toString());
    openTunnels.incrementAndGet();
    try (client;
        Socket far = new Socket(server.getAddress(), server.getPort())) {
      client.setTcpNoDelay(true);
      far.setTcpNoDelay(true);
      client.getOutputStream().write(("HTTP/1.1 " + status + "\r\n\r\n").getBytes(ISO_8859_1));
      inBackground(
          () -> {
            try (client) {
              far.getInputStream().transferTo(client.getOutputStream());
            }
          });
      in.transferTo(far.getOutputStream());
    } finally {
      openTunnels.decrementAndGet();
    }
  }

  private interface Io {
    void run() throws IOException;
  }

  private static void inBackground(Io work) {
    Runnable task =
        () -> {
          try {
            work.run();
          } catch (IOException closed) {
            // That is how each of them ends.
          }
        };
    new Thread(task, "test-connect-proxy").start();
  }
}
