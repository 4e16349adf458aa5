package dev.punctual.linux.internal;

import dev.punctual.internal.loop.EventLoop;
import dev.punctual.internal.socket.Sockets;
import dev.punctual.internal.socket.SocketsProvider;
import java.io.IOException;
import java.util.Set;

/** What the SDK finds when this module is present. */
public final class LinuxProvider implements SocketsProvider {
  private static final Set<String> PROCESSORS = Set.of("amd64", "x86_64", "aarch64");

  @Override
  public void check() throws IOException {
    String system = System.getProperty("os.name", "");
    String processor = System.getProperty("os.arch", "");
    if (!system.equals("Linux") || !PROCESSORS.contains(processor)) {
      throw new IOException(
          "it needs Linux on x86-64 or ARM64, and this is " + system + " on " + processor);
    }
    // A sandbox may refuse any of these.
    Libc.close(Udp.open(Udp.hasIpv6(), 0));
    new Epoll().close();
  }

  @Override
  public Sockets open(EventLoop loop, int trafficClass) throws IOException {
    return new LinuxSockets(loop, trafficClass);
  }
}
