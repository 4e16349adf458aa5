package dev.punctual.testing.internal;

import dev.punctual.CloseReason;
import dev.punctual.ConnectionListener;
import dev.punctual.ConnectionOptions;
import dev.punctual.internal.media.AlarmClock;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.media.Playout;
import dev.punctual.rooms.Room;
import dev.punctual.rooms.RoomListener;
import dev.punctual.rooms.internal.client.Dialer;
import dev.punctual.rooms.internal.client.RoomClient;
import dev.punctual.rooms.internal.client.RoomSettings;
import dev.punctual.rooms.internal.protocol.JoinLines;
import dev.punctual.rooms.internal.protocol.RelayAddress;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One caller's way to a {@link VirtualRelay}, and to the others of its fleet. */
public final class VirtualDialer implements Dialer {
  private record Failure(Kind kind, String message) implements CloseReason {}

  /** The options of the next connection. */
  public ConnectionOptions options = Room.connectionOptions().build();

  public long handshakeMicros;
  public long failedHandshakeMicros = 1_000_000;
  public Predicate<RelayAddress> trusted = address -> true;

  private final VirtualRelay relay;
  private final LinkSpec up;
  private final LinkSpec down;
  private final Random random;
  private @Nullable VirtualConnection connection;
  private boolean cut;

  VirtualDialer(VirtualRelay relay, LinkSpec up, LinkSpec down, long seed) {
    this.relay = relay;
    this.up = up;
    this.down = down;
    random = new Random(seed);
  }

  /** Starts to join, with a builder's defaults. */
  public Room join(String room, String name, RoomListener listener) {
    JoinLines lines = new JoinLines(room, name, "");
    return join(
        new RoomSettings(lines, "", null, Playout.adaptive(), RoomSettings.DEFAULT_PATIENCE),
        listener);
  }

  public Room join(RoomSettings settings, RoomListener listener) {
    return RoomClient.start(settings, listener, this);
  }

  /** While cut, nothing gets through and no connection can be made. */
  public void setCut(boolean cut) {
    this.cut = cut;
    if (connection != null && connection.peer().isOpen()) {
      connection.setCut(cut);
    }
  }

  /** The client's end of the latest connection; null before the first. */
  public @Nullable VirtualConnection connection() {
    return connection;
  }

  @Override
  public AlarmClock clock() {
    return relay.network;
  }

  @Override
  public Random random() {
    return random;
  }

  @Override
  public RelayAddress firstRelay() {
    return relay.address;
  }

  @Override
  public void dial(RelayAddress to, ConnectionListener listener, Consumer<CloseReason> onFailure) {
    VirtualRelay target = relay.find(to);
    if (cut || target == null || !target.isRunning()) {
      after(
          failedHandshakeMicros,
          () -> onFailure.accept(new Failure(CloseReason.Kind.TIMED_OUT, "no answer")));
    } else if (!trusted.test(to)) {
      after(
          handshakeMicros,
          () -> onFailure.accept(new Failure(CloseReason.Kind.CERTIFICATE_REJECTED, "not " + to)));
    } else if (handshakeMicros == 0) {
      connection = target.connect(listener, options, up, down);
    } else {
      after(handshakeMicros, () -> connection = target.connect(listener, options, up, down));
    }
  }

  private void after(long delayMicros, Runnable task) {
    relay.network.at(relay.network.nowMicros() + delayMicros, task);
  }

  @Override
  public void inBackground(Runnable task) {
    relay.network.at(0, task);
  }

  @Override
  public void await(CountDownLatch done) {
    // Virtual time moves only when the test runs it.
  }

  @Override
  public void close() {
    // Its connections are closed one by one, and it has nothing else.
  }
}
