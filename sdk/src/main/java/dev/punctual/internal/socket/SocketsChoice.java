package dev.punctual.internal.socket;

import java.io.IOException;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;
import org.jspecify.annotations.Nullable;

/** Chooses the fastest sockets that work here, unless {@value #PROPERTY} names one kind. */
public final class SocketsChoice {
  public static final String PROPERTY = "punctual.sockets";

  private static final Logger LOG = new LoggerImpl(SocketsChoice.class.getName());
  private static final int ECN_BITS = 2;

  /** Looks on first use, and so logs at most once. */
  private static final class Found {
    static final @Nullable SocketsProvider PROVIDER =
        firstThatWorks(
            ServiceLoader.load(SocketsProvider.class, SocketsProvider.class.getClassLoader()));
  }

  private SocketsChoice() {}

  public static Sockets.Factory fastest(int dscp) {
    int trafficClass = dscp << ECN_BITS;
    SocketsProvider provider = provider();
    boolean required = wanted().equals("linux");
    return (threadName, loop) -> {
      if (provider != null) {
        return provider.open(loop, trafficClass);
      } else if (required) {
        throw new IOException(
            PROPERTY + " is linux, but punctual-linux is missing or does not work");
      }
      return new JdkSockets(threadName, trafficClass);
    };
  }

  /** Whether {@link #fastest} gives other sockets than the JDK's. */
  public static boolean isNative() {
    return provider() != null;
  }

  static @Nullable SocketsProvider firstThatWorks(Iterable<SocketsProvider> providers) {
    try {
      for (SocketsProvider provider : providers) {
        provider.check();
        return provider;
      }
    } catch (IOException | RuntimeException | LinkageError | ServiceConfigurationError e) {
      String reason = e instanceof IOException ? String.valueOf(e.getMessage()) : e.toString();
      LOG.info("Using the JDK's sockets, not punctual-linux: " + reason.replaceAll("\\s+", " "));
    }
    return null;
  }

  private static @Nullable SocketsProvider provider() {
    return wanted().equals("jdk") ? null : Found.PROVIDER;
  }

  private static String wanted() {
    String wanted = System.getProperty(PROPERTY, "auto");
    if (!List.of("auto", "jdk", "linux").contains(wanted)) {
      throw new IllegalArgumentException(
          PROPERTY + " must be auto, jdk or linux, but is \"" + wanted + "\"");
    }
    return wanted;
  }
}
