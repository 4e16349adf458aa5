package dev.punctual.internal.socket;

import dev.punctual.internal.loop.EventLoop;
import java.io.IOException;

/** Faster sockets than the JDK's, which an optional module offers as a service. */
public interface SocketsProvider {
  /** Throws, with the reason, if they do not work on this machine. */
  void check() throws IOException;

  /** Makes a loop's sockets, whose IP packets have this traffic class. */
  Sockets open(EventLoop loop, int trafficClass) throws IOException;
}
