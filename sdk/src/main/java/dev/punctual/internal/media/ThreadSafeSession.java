package dev.punctual.internal.media;

import static java.util.Objects.requireNonNull;

import dev.punctual.CloseReason;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.DeliveredBlock;
import dev.punctual.DroppedBlock;
import dev.punctual.NetworkEstimate;
import dev.punctual.ReceivedBlock;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.MediaListener;
import dev.punctual.media.MediaSession;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.Playout;
import dev.punctual.media.TrackSpec;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The {@link MediaSession} that applications hold. */
public final class ThreadSafeSession implements MediaSession {
  private static final Duration DRAIN_TIMEOUT = Duration.ofSeconds(1);

  private final MediaListener listener;
  private final SessionGuard guard;
  private final MediaProtocol protocol;
  private final AtomicReference<@Nullable Connection> connection = new AtomicReference<>();
  private final ConnectionListener connectionListener = new Events();

  /** Makes a session that keeps time by the given clock. */
  public ThreadSafeSession(Playout playout, MediaListener listener, AlarmClock clock) {
    this.listener = requireNonNull(listener, "listener");
    guard = new SessionGuard(requireNonNull(playout, "playout"), clock, this::onTrack);
    protocol = guard.protocol;
  }

  private void onTrack(TrackReceiver track) {
    track.listener =
        requireNonNull(listener.onTrack(new IncomingHandle(track, guard)), "onTrack's result");
  }

  @Override
  public ConnectionListener connectionListener() {
    return connectionListener;
  }

  @Override
  public OutgoingTrack publish(TrackSpec spec, EncoderListener encoder) {
    requireNonNull(spec, "spec");
    requireNonNull(encoder, "encoder");
    return new OutgoingHandle(
        guard.call(now -> protocol.publisher.publish(spec, encoder, now)), guard);
  }

  @Override
  public Optional<NetworkEstimate> estimate() {
    return Optional.ofNullable(connection.get()).map(Connection::estimate);
  }

  @Override
  public void refuse(String reason) {
    requireNonNull(reason, "reason");
    guard.run(now -> protocol.sayGoodbye(true, reason, now));
  }

  @Override
  public void close() {
    guard.call(protocol::prepareToClose).ifPresent(open -> open.close(DRAIN_TIMEOUT));
  }

  private final class Events implements ConnectionListener {
    @Override
    public void onOpen(Connection opened) {
      if (!connection.compareAndSet(null, opened)) {
        opened.close();
        throw new IllegalStateException("a MediaSession serves one connection: make another");
      }
      guard.onEvent(
          now -> {
            guard.callBack(() -> listener.onOpen(ThreadSafeSession.this));
            if (!protocol.onOpen(opened, now)) {
              guard.callBack(() -> opened.close(DRAIN_TIMEOUT));
            }
          });
    }

    @Override
    public void onConnectFailed(CloseReason reason) {
      if (connection.get() == null) {
        guard.onEvent(now -> guard.callBack(() -> listener.onConnectFailed(reason)));
      }
    }

    @Override
    public void onBlock(Connection from, ReceivedBlock block) {
      apply(from, now -> protocol.onBlock(block, now));
    }

    @Override
    public void onDelivered(Connection from, DeliveredBlock block) {
      if (from.equals(connection.get())) {
        guard.onDelivered(block.id(), block.onTime());
      }
    }

    @Override
    public void onDropped(Connection from, DroppedBlock block) {
      apply(from, now -> protocol.onDropped(block, now));
    }

    @Override
    public void onEstimate(Connection from, NetworkEstimate estimate) {
      apply(from, now -> protocol.publisher.onTargetRate(estimate.targetBitsPerSecond()));
    }

    @Override
    public void onClosed(Connection from, CloseReason reason) {
      apply(
          from,
          now -> {
            CloseReason cause = protocol.onClosed(reason);
            guard.callBack(() -> listener.onClosed(cause));
          });
    }

    private void apply(Connection from, LongConsumer event) {
      if (from.equals(connection.get())) {
        guard.onEvent(event);
      }
    }
  }
}
