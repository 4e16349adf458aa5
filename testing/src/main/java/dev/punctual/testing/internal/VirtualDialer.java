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
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One caller's way to a {@link VirtualRelay}. */
public final class VirtualDialer implements Dialer {
  private static final long FAILED_HANDSHAKE_MICROS = 1_000_000;

  private record Unanswered(Kind kind, String message) implements CloseReason {}

  /** The options of the next connection. */
  public ConnectionOptions options = Room.connectionOptions().build();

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
  public void dial(ConnectionListener listener, Consumer<CloseReason> onFailure) {
    if (cut || !relay.isRunning()) {
      relay.network.at(
          relay.network.nowMicros() + FAILED_HANDSHAKE_MICROS,
          () -> onFailure.accept(new Unanswered(CloseReason.Kind.TIMED_OUT, "no answer")));
    } else {
      connection = relay.connect(listener, options, up, down);
    }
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
