package dev.punctual.internal.media;

import dev.punctual.CloseReason;
import dev.punctual.Connection;
import dev.punctual.DroppedBlock;
import dev.punctual.ReceivedBlock;
import dev.punctual.internal.media.Message.Announce;
import dev.punctual.internal.media.Message.Command;
import dev.punctual.internal.media.Message.Control;
import dev.punctual.internal.media.Message.End;
import dev.punctual.internal.media.Message.Frame;
import dev.punctual.internal.media.Message.Goodbye;
import dev.punctual.internal.media.Message.Hello;
import dev.punctual.internal.media.Message.KeyFrameRequest;
import dev.punctual.internal.media.Message.RateLimit;
import dev.punctual.media.Playout;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A session's protocol and life cycle, with no threads or timers. Whatever would call the
 * application, or wait, goes to {@code callbacks} to run later.
 */
final class MediaProtocol {
  private static final long GOODBYE_TIMEOUT_MICROS = 1_000_000;
  private static final int MAX_REASON_CHARS = 255;

  private record Ending(Kind kind, String message) implements CloseReason {}

  private enum State {
    RUNNING,
    SAYING_GOODBYE,
    CLOSING
  }

  final Publisher publisher;
  private final Outbox outbox = new Outbox();
  private final Subscriber subscriber;
  private final FrameBudget commandBudget = FrameBudget.forMessages();
  private final InOrder<Command> commands = new InOrder<>(commandBudget);
  private final Executor callbacks;
  private State state = State.RUNNING;
  private @Nullable Connection connection;
  private @Nullable CloseReason ending;
  private long closeAtMicros = AlarmClock.NEVER;

  MediaProtocol(
      Playout playout,
      LongSupplier clockMicros,
      Executor callbacks,
      Consumer<TrackReceiver> onTrack) {
    this.callbacks = callbacks;
    publisher = new Publisher(outbox);
    subscriber = new Subscriber(playout, outbox, clockMicros, callbacks, onTrack);
    outbox.send(new Hello(MediaWire.VERSION), 0);
  }

  /** Starts on the connection; false if the session was closed while it waited for one. */
  boolean onOpen(Connection opened, long nowMicros) {
    connection = opened;
    outbox.open(opened, nowMicros);
    publisher.open(opened);
    return state != State.CLOSING;
  }

  void onBlock(ReceivedBlock block, long nowMicros) {
    if (state != State.RUNNING) {
      return;
    }
    try {
      Message message = MediaWire.decode(block.data());
      if (message instanceof Frame frame) {
        long expiresAtMicros =
            block
                .timeLeft()
                .map(left -> nowMicros + left.toNanos() / 1000)
                .orElse(AlarmClock.NEVER);
        subscriber.onFrame(new Arrival(frame, nowMicros, expiresAtMicros));
      } else if (message instanceof Control control) {
        onControl(control, block.sizeBytes(), nowMicros);
      }
    } catch (BrokenPeer e) {
      sayGoodbye(false, String.valueOf(e.getMessage()), nowMicros);
    }
  }

  private void onControl(Control control, int sizeBytes, long nowMicros) throws BrokenPeer {
    if (control.sequence() == 0
        && !(control.command() instanceof Hello hello && hello.version() >= 1)) {
      throw new BrokenPeer("the first command must be a greeting, of version 1 or later");
    }
    commands.add(control.sequence(), control.command(), sizeBytes);
    Command command;
    while (state == State.RUNNING && (command = commands.poll()) != null) {
      if (command instanceof Announce announce) {
        subscriber.onAnnounce(announce.spec());
      } else if (command instanceof End end) {
        subscriber.onEnd(end, nowMicros);
      } else if (command instanceof KeyFrameRequest request) {
        publisher.onKeyFrameRequest(request);
      } else if (command instanceof RateLimit limit) {
        publisher.onRateLimit(limit);
      } else if (command instanceof Goodbye goodbye) {
        CloseReason.Kind kind =
            goodbye.refused() ? CloseReason.Kind.REFUSED : CloseReason.Kind.PROTOCOL_ERROR;
        closeNow(new Ending(kind, printable(goodbye.reason())));
      }
    }
  }

  /** Returns whether that may have given {@link #poll} something to do. */
  boolean onDelivered(long blockId, boolean onTime) {
    long wakeAtMicros = publisher.wakeAtMicros();
    if (publisher.onDelivered(blockId, onTime)) {
      return publisher.wakeAtMicros() < wakeAtMicros;
    }
    outbox.onDelivered(blockId);
    return true;
  }

  void onDropped(DroppedBlock block, long nowMicros) {
    if (block.reason() != DroppedBlock.Reason.CONNECTION_CLOSED) {
      outbox.onDropped(block.id());
    }
    publisher.onDropped(block.id(), nowMicros);
  }

  /** Tells the peer why the session ends, and closes once it knows. */
  void sayGoodbye(boolean refused, String reason, long nowMicros) {
    if (state == State.RUNNING) {
      String words = printable(reason);
      CloseReason.Kind kind =
          refused ? CloseReason.Kind.CLOSED_HERE : CloseReason.Kind.PROTOCOL_ERROR;
      ending = new Ending(kind, words);
      outbox.send(new Goodbye(refused, words), nowMicros);
      stop(State.SAYING_GOODBYE);
      closeAtMicros = nowMicros + GOODBYE_TIMEOUT_MICROS;
    }
  }

  private static String printable(String text) {
    return text.substring(0, Math.min(text.length(), MAX_REASON_CHARS)).replaceAll("\\p{Cc}", " ");
  }

  private void closeNow(CloseReason reason) {
    if (ending == null) {
      ending = reason;
    }
    stop(State.CLOSING);
    Connection open = connection;
    if (open != null) {
      callbacks.execute(open::close);
    }
  }

  /** The application is about to drain and close the connection, which this returns. */
  Optional<Connection> prepareToClose(long nowMicros) {
    outbox.flush(nowMicros);
    stop(State.CLOSING);
    return Optional.ofNullable(connection);
  }

  /** Ends the session, and returns the reason to give the application. */
  CloseReason onClosed(CloseReason reason) {
    stop(State.CLOSING);
    return ending == null ? reason : ending;
  }

  private void stop(State next) {
    state = next;
    publisher.stop();
    subscriber.stop();
    commands.clear();
  }

  /** Does whatever is due. */
  void poll(long nowMicros) {
    if (connection == null || state == State.CLOSING) {
      return;
    }
    if (nowMicros >= outbox.wakeAtMicros()) {
      outbox.flush(nowMicros);
    }
    if (state == State.RUNNING) {
      subscriber.poll(nowMicros);
      publisher.poll(nowMicros, callbacks);
    }
    connection.setRetainedBytes(
        subscriber.heldBytes() + commandBudget.heldBytes() + outbox.unsentBytes());
    if (mustClose() || nowMicros >= closeAtMicros) {
      closeNow(
          new Ending(CloseReason.Kind.PROTOCOL_ERROR, "the peer does not take reliable messages"));
    }
  }

  /** When {@link #poll} next has something to do. */
  long wakeAtMicros() {
    if (connection == null || state == State.CLOSING) {
      return AlarmClock.NEVER;
    }
    if (mustClose()) {
      return 0;
    }
    long tracksMicros = Math.min(subscriber.wakeAtMicros(), publisher.wakeAtMicros());
    return Math.min(outbox.wakeAtMicros(), state == State.RUNNING ? tracksMicros : closeAtMicros);
  }

  private boolean mustClose() {
    return outbox.hasFailed() || (state == State.SAYING_GOODBYE && outbox.isEmpty());
  }
}
