package dev.punctual.rooms.internal.client;

import dev.punctual.Client;
import dev.punctual.CloseReason;
import dev.punctual.ConnectFailedException;
import dev.punctual.ConnectionListener;
import dev.punctual.ConnectionOptions;
import dev.punctual.Trust;
import dev.punctual.internal.media.AlarmClock;
import dev.punctual.internal.media.SharedAlarmClock;
import dev.punctual.rooms.internal.protocol.RelayAddress;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reaches a relay over the network, in real time. */
public final class SocketDialer implements Dialer {
  private static final long LONGEST_WAIT_SECONDS = 5;
  private static final Random RANDOM = new SecureRandom();

  private record NotStarted(Kind kind, String message) implements CloseReason {}

  private final RelayAddress firstRelay;
  private final @Nullable Client shared;
  private final Client.Builder builder = Client.builder();
  private @Nullable Client own;
  private boolean closed;

  /** Uses the shared client if there is one, and otherwise builds its own. */
  public SocketDialer(
      RelayAddress firstRelay,
      @Nullable Client shared,
      @Nullable Trust trust,
      ConnectionOptions options) {
    this.firstRelay = firstRelay;
    this.shared = shared;
    builder.options(options);
    if (trust != null) {
      builder.trust(trust);
    }
  }

  @Override
  public AlarmClock clock() {
    return SharedAlarmClock.INSTANCE;
  }

  @Override
  public Random random() {
    return RANDOM;
  }

  @Override
  public RelayAddress firstRelay() {
    return firstRelay;
  }

  @Override
  public void dial(RelayAddress to, ConnectionListener listener, Consumer<CloseReason> onFailure) {
    // Building a client reads the trust store, which is too slow for an application's main thread.
    inBackground(
        () -> {
          try {
            client().connect(to.host(), to.port(), listener);
          } catch (ConnectFailedException e) {
            onFailure.accept(new NotStarted(e.reason().kind(), String.valueOf(e.getMessage())));
          } catch (IOException | RuntimeException e) {
            onFailure.accept(
                new NotStarted(CloseReason.Kind.SOCKET_ERROR, String.valueOf(e.getMessage())));
          }
        });
  }

  private synchronized Client client() throws IOException {
    if (closed) {
      throw new IOException("the room is closed");
    }
    if (shared != null) {
      return shared;
    }
    if (own == null) {
      own = builder.build();
    }
    return own;
  }

  @Override
  public void inBackground(Runnable task) {
    Thread thread = new Thread(task, "punctual-room");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void await(CountDownLatch done) {
    try {
      boolean unused = done.await(LONGEST_WAIT_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    Client client;
    synchronized (this) {
      closed = true;
      client = own;
    }
    if (client != null) {
      client.close();
    }
  }
}
