package dev.punctual.internal.endpoint;

import dev.punctual.ConnectionOptions;
import dev.punctual.internal.packet.PacketProtection;
import dev.punctual.internal.socket.JdkSockets;
import dev.punctual.internal.socket.Sockets;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * What a client or server is built with.
 *
 * @param packetsPerKey how many packets a connection sends before it updates its keys
 */
public record EndpointSettings(
    ConnectionOptions options,
    @Nullable Executor listenerExecutor,
    long packetsPerKey,
    Sockets.Factory sockets) {

  /** Uses the JDK's sockets, and updates keys at a quarter of what they may seal. */
  public EndpointSettings(ConnectionOptions options, @Nullable Executor listenerExecutor) {
    this(options, listenerExecutor, PacketProtection.CONFIDENTIALITY_LIMIT / 4, JdkSockets::new);
  }
}
