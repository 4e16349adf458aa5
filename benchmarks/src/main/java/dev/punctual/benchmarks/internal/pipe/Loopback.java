package dev.punctual.benchmarks.internal.pipe;

import dev.punctual.internal.socket.NetworkInterfaces;
import dev.punctual.internal.socket.Sockets;
import dev.punctual.internal.socket.SocketsChoice;
import dev.punctual.internal.tls.Credentials;
import dev.punctual.internal.tls.SelfSigned;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;

/** What all stacks are given alike. The sizes are Punctual's defaults. */
public final class Loopback {
  public static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

  static final String PROTOCOL = "benchmark";
  static final int SOCKET_BUFFER_BYTES = 4 << 20;
  static final int WINDOW_BYTES = 8 << 20;

  /** For the stacks that do not keep a connection alive while others have their turns. */
  static final int IDLE_SECONDS = 3600;

  private Loopback() {}

  public static byte[] randomBytes(int count) {
    byte[] bytes = new byte[count];
    new SplittableRandom(1).nextBytes(bytes);
    return bytes;
  }

  /** The IP packet size that Punctual finds on loopback, and that Netty is told. */
  public static int packetBytes() {
    int mtuBytes = NetworkInterfaces.read().neighbourMtuBytes(ANY_PORT.getAddress());
    return Math.min(mtuBytes, Sockets.MAX_DATAGRAM_BYTES);
  }

  /** The packets and sockets, for the head of a table. */
  public static String describe() {
    String sockets = SocketsChoice.isNative() ? "Linux's" : "the JDK's";
    return packetBytes() + "-byte packets, Punctual on " + sockets + " sockets";
  }

  static Credentials credentials() {
    Instant now = Instant.now();
    return SelfSigned.create(
        List.of("localhost"), now.minusSeconds(60), now.plus(Duration.ofDays(1)));
  }
}
