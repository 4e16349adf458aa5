package dev.punctual.rooms.internal.client;

import dev.punctual.CloseReason;
import dev.punctual.ConnectionListener;
import dev.punctual.internal.media.AlarmClock;
import dev.punctual.rooms.internal.protocol.RelayAddress;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;

/** A room's only way to its relays, to time and to chance, so that it can run in virtual time. */
public interface Dialer {
  AlarmClock clock();

  Random random();

  /** The relay that the application named. */
  RelayAddress firstRelay();

  /**
   * Starts to connect, with the same trust whatever the address. Either the listener or {@code
   * onFailure} is called, but not from here.
   */
  void dial(RelayAddress to, ConnectionListener listener, Consumer<CloseReason> onFailure);

  /** Runs a task that may wait, but not within this call. */
  void inBackground(Runnable task);

  /** Waits a few seconds at most for what the background is doing. */
  void await(CountDownLatch done);

  /** Frees the threads and sockets. It may wait. */
  void close();
}
