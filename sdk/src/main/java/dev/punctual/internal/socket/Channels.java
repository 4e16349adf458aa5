package dev.punctual.internal.socket;

import java.io.Closeable;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.SocketException;
import java.net.SocketOption;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;

/** Opens non-blocking UDP channels with room for bursts. */
final class Channels {
  private static final Logger LOG = new LoggerImpl(Channels.class.getName());

  private Channels() {}

  /** A channel of the address's family, or of both for a wildcard address. */
  static DatagramChannel openFor(InetAddress address, int trafficClass) throws IOException {
    DatagramChannel channel =
        address.isAnyLocalAddress() ? DatagramChannel.open() : openInFamilyOf(address);
    try {
      return configure(channel, trafficClass);
    } catch (IOException e) {
      close(channel);
      throw e;
    }
  }

  /** Closes what has nothing left to lose. */
  static void close(Closeable closeable) {
    try {
      closeable.close();
    } catch (IOException e) {
      LOG.debug(() -> "Closing failed: " + e);
    }
  }

  private static DatagramChannel openInFamilyOf(InetAddress address) throws IOException {
    boolean ipv4 = address instanceof Inet4Address;
    try {
      return DatagramChannel.open(
          ipv4 ? StandardProtocolFamily.INET : StandardProtocolFamily.INET6);
    } catch (UnsupportedOperationException e) {
      throw new SocketException("IPv6 is not available");
    }
  }

  @SuppressWarnings("unchecked") // The option's type is checked.
  static DatagramChannel configure(DatagramChannel channel, int trafficClass) throws IOException {
    if (trafficClass != 0) {
      trySet(channel, StandardSocketOptions.IP_TOS, trafficClass);
    }
    channel.configureBlocking(false);
    trySet(channel, StandardSocketOptions.SO_RCVBUF, Sockets.BUFFER_BYTES);
    trySet(channel, StandardSocketOptions.SO_SNDBUF, Sockets.BUFFER_BYTES);
    // Since JDK 19. Without it, an oversized MTU probe may pass in fragments.
    for (SocketOption<?> option : channel.supportedOptions()) {
      if (option.name().equals("IP_DONTFRAGMENT") && option.type() == Boolean.class) {
        trySet(channel, (SocketOption<Boolean>) option, true);
      }
    }
    return channel;
  }

  private static <T> void trySet(DatagramChannel channel, SocketOption<T> option, T value) {
    try {
      channel.setOption(option, value);
    } catch (IOException e) {
      LOG.debug(() -> "The system refused " + option + ": " + e);
    }
  }
}
