package dev.punctual.rooms.internal.protocol;

import dev.punctual.CloseReason;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.DeliveredBlock;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.NetworkEstimate;
import dev.punctual.ReceivedBlock;
import dev.punctual.internal.media.AlarmClock;
import dev.punctual.internal.media.ThreadSafeSession;
import dev.punctual.media.MediaListener;
import dev.punctual.media.MediaSession;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.Playout;
import dev.punctual.media.TrackSpec;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Either end of a connection between a caller and a relay: a media session, a track of signals in
 * it, and lossy messages beside it, as blocks of a type that sessions skip.
 */
public final class RoomLink implements ConnectionListener {
  /** Behind audio, and ahead of video. */
  private static final int PRIORITY = 1;

  private static final Delivery LOSSY =
      Delivery.within(Duration.ofMillis(500)).withPriority(PRIORITY);

  private final MediaSession session;
  private final ConnectionListener media;
  private final Consumer<byte[]> onLossy;
  private volatile @Nullable Connection connection;
  private volatile @Nullable OutgoingTrack signals;
  private volatile boolean refusedByTransport;

  public RoomLink(
      Playout playout, AlarmClock clock, MediaListener listener, Consumer<byte[]> onLossy) {
    session = new ThreadSafeSession(playout, listener, clock);
    media = session.connectionListener();
    this.onLossy = onLossy;
  }

  public MediaSession session() {
    return session;
  }

  /** Empty until it opens. */
  public Optional<Connection> connection() {
    return Optional.ofNullable(connection);
  }

  /** Announces the track that {@link #send} uses. */
  public void openSignals(String name) {
    signals = session.publish(TrackSpec.data(name, TrackNames.SIGNALS).withPriority(PRIORITY));
  }

  /** Sends reliably; false if the peer is too far behind, or the session is over. */
  public boolean send(byte[] message) {
    OutgoingTrack track = signals;
    return track != null && track.send(message, 0);
  }

  /** Sends an encoded {@link Signal.Data} with a deadline; false if there is no room for it. */
  public boolean sendLossy(byte[] message) {
    Connection open = connection;
    return open != null
        && message.length <= open.maxBlockBytes()
        && open.send(message, LOSSY).accepted();
  }

  /** True if the session ended because the peer said no, and not because nothing is there. */
  public boolean wasTurnedAway(CloseReason reason) {
    return reason.kind() == CloseReason.Kind.REFUSED && connection != null && !refusedByTransport;
  }

  @Override
  public void onOpen(Connection opened) {
    connection = opened;
    media.onOpen(opened);
  }

  @Override
  public void onBlock(Connection from, ReceivedBlock block) {
    byte[] data = block.data();
    if (data.length > 0 && data[0] == SignalWire.DATA) {
      onLossy.accept(data);
    } else {
      media.onBlock(from, block);
    }
  }

  @Override
  public void onDelivered(Connection from, DeliveredBlock block) {
    media.onDelivered(from, block);
  }

  @Override
  public void onDropped(Connection from, DroppedBlock block) {
    media.onDropped(from, block);
  }

  @Override
  public void onEstimate(Connection from, NetworkEstimate estimate) {
    media.onEstimate(from, estimate);
  }

  @Override
  public void onClosed(Connection from, CloseReason reason) {
    refusedByTransport = reason.kind() == CloseReason.Kind.REFUSED;
    media.onClosed(from, reason);
  }
}
