package dev.punctual.benchmarks.internal.pipe;

import dev.punctual.Delivery;
import dev.punctual.benchmarks.internal.pipe.NettyPipe.Sockets;
import dev.punctual.benchmarks.internal.pipe.NettyPipe.Streams;
import dev.punctual.internal.socket.SocketsChoice;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A stack with its settings: one row of a table. */
public record Contender(String name, Pipe.Opener opener) {
  // Long enough that a pause of the machine drops nothing, since the other stacks cannot drop.
  private static final Delivery TIMED = Delivery.within(Duration.ofSeconds(5));

  /** Punctual with default settings, and blocks that have deadlines. */
  public static final Contender PUNCTUAL =
      new Contender("punctual", (size, onBlock) -> new PunctualPipe(size, onBlock, TIMED, false));

  /** The same with reliable blocks. */
  public static final Contender PUNCTUAL_RELIABLE =
      new Contender(
          "punctual/reliable",
          (size, onBlock) -> new PunctualPipe(size, onBlock, Delivery.reliable(), false));

  /** Punctual with listeners on its event loop, which is where Netty runs its handlers. */
  public static final Contender PUNCTUAL_INLINE =
      new Contender(
          "punctual/inline", (size, onBlock) -> new PunctualPipe(size, onBlock, TIMED, true));

  /** The default settings on the JDK's sockets. */
  public static final Contender PUNCTUAL_JDK = new Contender("punctual/jdk", Contender::openOnJdk);

  /** Unmodified kwik, on one long stream. */
  public static final Contender KWIK = new Contender("kwik", KwikPipe::new);

  /**
   * Netty's QUIC in each way that this machine can run it, and a note on any way that it cannot.
   */
  public static List<Contender> netty() {
    List<Contender> ways = new ArrayList<>();
    for (Sockets sockets : Sockets.values()) {
      String name = "netty-quic/" + sockets.label;
      Throwable obstacle = sockets.obstacle();
      if (obstacle != null) {
        System.err.println("Leaving out " + name + ": " + obstacle);
        continue;
      }
      for (Streams streams : Streams.values()) {
        ways.add(
            new Contender(
                name + "/" + streams.label,
                (size, onBlock) -> new NettyPipe(size, onBlock, sockets, streams)));
      }
    }
    return ways;
  }

  public boolean isNetty() {
    return name.startsWith("netty");
  }

  private static Pipe openOnJdk(int blockBytes, Runnable onBlock) throws Exception {
    String before = System.getProperty(SocketsChoice.PROPERTY, "auto");
    System.setProperty(SocketsChoice.PROPERTY, "jdk");
    try {
      return PUNCTUAL.opener().open(blockBytes, onBlock);
    } finally {
      System.setProperty(SocketsChoice.PROPERTY, before);
    }
  }
}
