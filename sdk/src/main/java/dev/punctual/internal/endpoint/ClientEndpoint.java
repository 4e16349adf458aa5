package dev.punctual.internal.endpoint;

import dev.punctual.CloseReason.Kind;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.internal.kwik.ClientHandshake;
import dev.punctual.internal.kwik.HandshakeSettings;
import dev.punctual.internal.loop.UdpSockets;
import dev.punctual.internal.packet.ConnectionEnded;
import dev.punctual.internal.runtime.MemoryBudget;
import dev.punctual.internal.tls.ServerCheck;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.DatagramChannel;
import java.util.concurrent.ExecutionException;

/** Makes a client's connections. Any thread may call it. */
public final class ClientEndpoint implements AutoCloseable {
  /** Opens a non-blocking socket, connected to the server by the route that holds now. */
  interface Sockets {
    DatagramChannel connect(InetSocketAddress server) throws IOException;
  }

  final Endpoint endpoint;
  private final Sockets sockets;

  public ClientEndpoint(EndpointSettings settings) throws IOException {
    this(settings, UdpSockets::connect);
  }

  ClientEndpoint(EndpointSettings settings, Sockets sockets) throws IOException {
    this.sockets = sockets;
    endpoint =
        new Endpoint(
            "punctual-client",
            true,
            settings,
            new HandshakeSettings(settings.options()),
            MemoryBudget.unlimited());
    endpoint.start();
  }

  /** Waits for a handshake with the server at one address. */
  public Connection connect(
      String host, InetSocketAddress server, ServerCheck check, ConnectionListener listener)
      throws ConnectionEnded {
    if (endpoint.loop.isCurrentThread()) {
      throw new IllegalStateException("connect would wait for the event loop that it is called on");
    }
    ClientHandshake handshake;
    DatagramChannel socket;
    InetSocketAddress peer;
    try {
      handshake = ClientHandshake.prepare(endpoint.handshakes, host, server, check);
      socket = sockets.connect(server);
      // A wildcard address has become this host's own.
      peer = (InetSocketAddress) socket.getRemoteAddress();
    } catch (IOException e) {
      throw new ConnectionEnded(ClientSide.socketError(e));
    }
    ClientSide side = new ClientSide(endpoint, sockets, socket, peer);
    if (!endpoint.executeIfOpen(() -> side.start(handshake, listener))) {
      UdpSockets.close(socket);
      throw new IllegalStateException("the client is closed");
    }
    try {
      return side.outcome.get();
    } catch (ExecutionException e) {
      throw (ConnectionEnded) e.getCause();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      endpoint.executeIfOpen(side::abort);
      throw new ConnectionEnded(Kind.CLOSED_HERE, "interrupted");
    }
  }

  /** Closes all connections, and ends the threads. */
  @Override
  public void close() {
    endpoint.close(() -> {});
  }
}
