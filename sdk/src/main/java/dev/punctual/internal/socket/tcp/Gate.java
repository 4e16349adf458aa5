package dev.punctual.internal.socket.tcp;

import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/** Decides which TCP connections a server keeps. Only the {@link TcpThread} calls it. */
public interface Gate {
  /** One connection's place. */
  interface Pass {
    /** Its WebSocket is open. */
    void onUpgraded();

    /** An open QUIC connection uses it. */
    void onInUse();

    void release();
  }

  /** Gives a newcomer a place, or null. It runs {@code evict} if it takes the place back. */
  @Nullable Pass admit(InetAddress from, Runnable evict);
}
