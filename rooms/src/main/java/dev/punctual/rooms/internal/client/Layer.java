package dev.punctual.rooms.internal.client;

import static java.util.Objects.requireNonNull;

import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameType;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import dev.punctual.media.TrackStats;
import dev.punctual.rooms.internal.sframe.Metadata;
import dev.punctual.rooms.internal.sframe.RoomKey;
import dev.punctual.rooms.internal.sframe.Sealer;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** One encoder's frames, carried by a track on each connection in turn. */
abstract class Layer implements OutgoingTrack {
  /** A layer that has no rate this long after it started does not fit the link. */
  private static final long START_MICROS = 700_000;

  final RoomClient room;
  final RoomGuard guard;
  final long id;
  final int number;
  private final TrackSpec spec;
  private final EncoderListener encoder;
  private final @Nullable Sealer sealer;

  /** The spec with the latest range of rates. */
  private TrackSpec announced;

  private @Nullable Visit visit;
  private @Nullable OutgoingTrack track;
  private Tally earlier = Tally.ZERO;
  private long startedAtMicros;
  private boolean running;
  private boolean pausedByApplication;
  private boolean closed;
  private volatile long toldBitsPerSecond;

  Layer(RoomClient room, long id, int number, TrackSpec spec, EncoderListener encoder) {
    this.room = room;
    this.id = id;
    this.number = number;
    this.spec = spec;
    this.encoder = encoder;
    guard = room.guard;
    announced = spec;
    RoomKey key = room.settings.key();
    sealer = key == null ? null : key.newSealer();
  }

  /** The track that this is a layer of. */
  abstract Publication whole();

  /** Moves to this connection, if any, and runs or pauses there. */
  final void update(@Nullable Visit next, boolean needed) {
    if (!closed && !Objects.equals(next, visit)) {
      leaveConnection();
      visit = next;
      track = next == null ? null : next.publish(id, number, announced, new Steering(next));
      if (track != null) {
        track.setPaused(true);
      }
    }
    boolean runs = needed && !pausedByApplication;
    if (track == null || runs == running) {
      return;
    }
    running = runs;
    track.setPaused(!runs);
    // After a very short pause the session has no news of the rate, and would not repeat it.
    tell(runs ? track.targetBitsPerSecond() : 0);
    if (runs && spec.kind() == TrackKind.VIDEO) {
      startedAtMicros = guard.nowMicros();
      Future<?> unused = guard.after(START_MICROS, whole()::refresh);
    }
  }

  private void leaveConnection() {
    if (track != null) {
      track.close();
      earlier = earlier.plus(track.stats());
    }
    track = null;
    running = false;
    tell(0);
  }

  final void end() {
    closed = true;
    leaveConnection();
  }

  final boolean isClosed() {
    return closed;
  }

  /** True if it is needed, but sends nothing. */
  final boolean isStarved() {
    return !running
        || (toldBitsPerSecond == 0 && guard.nowMicros() - startedAtMicros >= START_MICROS);
  }

  private void tell(long bitsPerSecond) {
    boolean news = bitsPerSecond != toldBitsPerSecond;
    toldBitsPerSecond = bitsPerSecond;
    if (news && !closed && (bitsPerSecond > 0 || spec.kind() == TrackKind.VIDEO)) {
      guard.callBack(() -> encoder.onTargetRate(bitsPerSecond));
    }
  }

  @Override
  public final boolean send(ByteBuffer data, long presentationMicros, FrameType type) {
    requireNonNull(type, "type");
    return guard.call(
        () ->
            running
                && track != null
                && track.send(seal(data, presentationMicros, type), presentationMicros, type));
  }

  private ByteBuffer seal(ByteBuffer data, long presentationMicros, FrameType type) {
    if (sealer == null) {
      return data;
    }
    byte[] metadata = Metadata.ofFrame(room.self.identity, spec.name(), presentationMicros, type);
    return ByteBuffer.wrap(sealer.seal(data, metadata));
  }

  /** Sends it as a new frame, since the one received may have been decrypted. */
  @Override
  public final boolean forward(ReceivedFrame frame) {
    return send(ByteBuffer.wrap(frame.data()), frame.presentationMicros(), frame.type());
  }

  @Override
  public void setPaused(boolean paused) {
    guard.run(
        () -> {
          pausedByApplication = paused;
          whole().refresh();
        });
  }

  @Override
  public final void setRateRange(long minBitsPerSecond, long maxBitsPerSecond) {
    guard.run(
        () -> {
          announced = spec.withRateRange(minBitsPerSecond, maxBitsPerSecond);
          if (track != null) {
            track.setRateRange(minBitsPerSecond, maxBitsPerSecond);
          }
        });
  }

  @Override
  public final TrackSpec spec() {
    return spec;
  }

  @Override
  public final long targetBitsPerSecond() {
    return toldBitsPerSecond;
  }

  final Tally ownStats() {
    return track == null ? earlier : earlier.plus(track.stats());
  }

  @Override
  public TrackStats stats() {
    return guard.call(this::ownStats);
  }

  @Override
  public final void close() {
    guard.run(() -> whole().close(this));
  }

  @Override
  public final String toString() {
    return spec.toString();
  }

  /** Passes on what one connection's session says, while the layer runs. */
  private final class Steering implements EncoderListener {
    private final Visit source;

    Steering(Visit source) {
      this.source = source;
    }

    @Override
    public void onTargetRate(long bitsPerSecond) {
      source.apply(
          () -> {
            if (running) {
              tell(bitsPerSecond);
              whole().refresh();
            }
          });
    }

    @Override
    public void onKeyFrameRequest() {
      source.apply(
          () -> {
            if (running) {
              guard.callBack(encoder::onKeyFrameRequest);
            }
          });
    }
  }
}
