package dev.punctual.internal.endpoint;

import dev.punctual.ConnectionOptions;
import dev.punctual.WebTransportRequest;
import dev.punctual.internal.packet.PacketProtection;
import dev.punctual.internal.socket.Sockets;
import dev.punctual.internal.socket.SocketsChoice;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What a client or server is built with.
 *
 * @param packetsPerKey how many packets a connection sends before it updates its keys
 * @param webTransport which browsers a server accepts; null if it does not speak HTTP/3
 */
public record EndpointSettings(
    ConnectionOptions options,
    @Nullable Executor listenerExecutor,
    long packetsPerKey,
    Sockets.Factory sockets,
    @Nullable Predicate<? super WebTransportRequest> webTransport) {
  public EndpointSettings(
      ConnectionOptions options,
      @Nullable Executor listenerExecutor,
      long packetsPerKey,
      Sockets.Factory sockets) {
    this(options, listenerExecutor, packetsPerKey, sockets, null);
  }

  /** Uses the fastest sockets, and updates keys at a quarter of what they may seal. */
  public EndpointSettings(ConnectionOptions options, @Nullable Executor listenerExecutor) {
    this(
        options,
        listenerExecutor,
        PacketProtection.CONFIDENTIALITY_LIMIT / 4,
        SocketsChoice.fastest(options.dscp()));
  }

  public EndpointSettings withWebTransport(
      @Nullable Predicate<? super WebTransportRequest> accepts) {
    return new EndpointSettings(options, listenerExecutor, packetsPerKey, sockets, accepts);
  }
}
