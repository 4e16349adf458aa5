package dev.punctual;

import static java.util.Objects.requireNonNull;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.DatagramChannel;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Describes a further network path for {@link Connection#addPath}. Immutable.
 *
 * <pre>{@code
 * connection.addPath(PathSpec.from(modemAddress).asBackup());
 * }</pre>
 */
public final class PathSpec {
  private final @Nullable InetAddress localAddress;
  private final @Nullable DatagramChannel channel;
  private final @Nullable InetSocketAddress serverAddress;
  private final boolean backup;

  private PathSpec(
      @Nullable InetAddress localAddress,
      @Nullable DatagramChannel channel,
      @Nullable InetSocketAddress serverAddress,
      boolean backup) {
    this.localAddress = localAddress;
    this.channel = channel;
    this.serverAddress = serverAddress;
    this.backup = backup;
  }

  /** A path from one of this host's addresses. */
  public static PathSpec from(InetAddress localAddress) {
    return new PathSpec(requireNonNull(localAddress, "localAddress"), null, null, false);
  }

  /**
   * A path through a channel that the application has bound to a network, as with Android's {@code
   * Network.bindSocket}, and has not connected. {@code addPath} takes it over, and closes it when
   * the path ends or cannot be added.
   */
  public static PathSpec through(DatagramChannel channel) {
    return new PathSpec(null, requireNonNull(channel, "channel"), null, false);
  }

  /** A path to another address of the same server, by whichever route the system chooses. */
  public static PathSpec to(InetSocketAddress serverAddress) {
    return new PathSpec(null, null, null, false).withServerAddress(serverAddress);
  }

  /**
   * The same path to another address of the server. Default: the one that was connected to.
   *
   * @throws IllegalArgumentException if it is unresolved or a wildcard, or its port is 0
   */
  public PathSpec withServerAddress(InetSocketAddress address) {
    if (address.isUnresolved()
        || address.getPort() == 0
        || address.getAddress().isAnyLocalAddress()) {
      throw new IllegalArgumentException(
          "a path needs an IP address and a port, but got " + address);
    }
    return new PathSpec(localAddress, channel, address, backup);
  }

  /** The same path as a backup; see {@link NetworkPath#setBackup}. */
  public PathSpec asBackup() {
    return new PathSpec(localAddress, channel, serverAddress, true);
  }

  /** See {@link #from}. */
  public Optional<InetAddress> localAddress() {
    return Optional.ofNullable(localAddress);
  }

  /** See {@link #through}. */
  public Optional<DatagramChannel> channel() {
    return Optional.ofNullable(channel);
  }

  /** See {@link #withServerAddress}. */
  public Optional<InetSocketAddress> serverAddress() {
    return Optional.ofNullable(serverAddress);
  }

  /** See {@link #asBackup}. */
  public boolean isBackup() {
    return backup;
  }
}
