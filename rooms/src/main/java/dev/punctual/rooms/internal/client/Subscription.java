package dev.punctual.rooms.internal.client;

import static java.util.Objects.requireNonNull;

import dev.punctual.internal.media.Checks;
import dev.punctual.media.FrameListener;
import dev.punctual.media.FrameType;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import dev.punctual.media.TrackStats;
import dev.punctual.rooms.Participant;
import dev.punctual.rooms.RemoteTrack;
import dev.punctual.rooms.internal.protocol.Description;
import dev.punctual.rooms.internal.protocol.Wish;
import dev.punctual.rooms.internal.protocol.Wish.Mode;
import dev.punctual.rooms.internal.sframe.Metadata;
import dev.punctual.rooms.internal.sframe.Opener;
import dev.punctual.rooms.internal.sframe.RoomKey;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Another participant's track: what this end wants of it, and the way that its frames take. */
final class Subscription implements RemoteTrack {
  @SuppressWarnings("ArrayRecordComponent") // A frame's array is the application's.
  private record Decrypted(ReceivedFrame sealed, byte[] data) implements ReceivedFrame {
    @Override
    public long presentationMicros() {
      return sealed.presentationMicros();
    }

    @Override
    public FrameType type() {
      return sealed.type();
    }

    @Override
    public Optional<Duration> timeLeft() {
      return sealed.timeLeft();
    }
  }

  final long id;
  final Member owner;
  private final RoomClient room;
  private final RoomGuard guard;
  private final TrackSpec spec;
  private final @Nullable Opener opener;

  /** Set and read only by callbacks, which run one at a time. */
  private FrameListener listener = frame -> {};

  private @Nullable Inflow inflow;
  private Tally earlier = Tally.ZERO;
  private Mode asked = Mode.AMONG_THE_LOUDEST;
  private int width;
  private int height;
  private long limitBitsPerSecond = Long.MAX_VALUE;
  private boolean hidden;
  private boolean withheld;
  private boolean needsKeyFrame = true;

  /** True from the return of the listener's {@code onTrack} to the track's end. */
  private boolean live;

  private boolean ended;
  private volatile boolean muted;
  private volatile boolean receiving;

  Subscription(RoomClient room, Member owner, Description.Track described) {
    this.room = room;
    this.owner = owner;
    guard = room.guard;
    id = described.id();
    spec = described.spec().withSource(owner.identity);
    muted = described.muted();
    RoomKey key = room.settings.key();
    opener = key == null ? null : key.newOpener();
  }

  void start() {
    guard.callBack(
        () -> {
          listener = requireNonNull(room.listener.onTrack(this), "onTrack's result");
          change(() -> live = !ended);
        });
  }

  void end() {
    ended = true;
    live = false;
    setInflow(null);
    guard.callBack(() -> listener.onEnded());
  }

  boolean isLive() {
    return live;
  }

  Wish wish() {
    return new Wish(owner.id, id, isWanted() ? asked : Mode.NEVER, width, height);
  }

  private boolean isWanted() {
    return asked != Mode.NEVER && !hidden && owner.readable;
  }

  void setMuted(boolean next) {
    boolean changed = muted != next;
    muted = next;
    refresh(changed);
  }

  void setWithheld(boolean next) {
    withheld = next;
    refresh(false);
  }

  void setInflow(@Nullable Inflow next) {
    if (inflow != null) {
      earlier = earlier.plus(inflow.track.stats());
      inflow.subscription = null;
    }
    inflow = next;
    needsKeyFrame = true;
    if (next != null) {
      next.subscription = this;
      if (limitBitsPerSecond != Long.MAX_VALUE) {
        next.track.limitRate(limitBitsPerSecond);
      }
    }
    refresh(false);
  }

  private void refresh(boolean changed) {
    boolean before = receiving;
    receiving = inflow != null && isWanted() && !muted && !withheld;
    if (!ended && (changed || receiving != before)) {
      guard.callBack(() -> room.listener.onTrackChanged(this));
    }
  }

  void onFrame(ReceivedFrame arrived) {
    ReceivedFrame frame = isWanted() ? decrypt(arrived) : null;
    if (frame == null) {
      needsKeyFrame |= arrived.type() != FrameType.DISCARDABLE;
    } else if (needsKeyFrame && frame.type() != FrameType.KEY) {
      requestKeyFrame();
    } else {
      needsKeyFrame = false;
      guard.callBack(() -> listener.onFrame(frame));
    }
  }

  private @Nullable ReceivedFrame decrypt(ReceivedFrame frame) {
    if (opener == null) {
      return frame;
    }
    try {
      byte[] metadata =
          Metadata.ofFrame(spec.source(), spec.name(), frame.presentationMicros(), frame.type());
      byte[] plain = opener.open(frame.data(), metadata);
      return plain == null ? null : new Decrypted(frame, plain);
    } catch (GeneralSecurityException e) {
      room.roster.reportUnreadable(owner);
      return null;
    }
  }

  void onGap(long durationMicros) {
    if (receiving && !needsKeyFrame) {
      guard.callBack(() -> listener.onGap(durationMicros));
    }
  }

  @Override
  public void subscribe() {
    change(() -> asked = Mode.ALWAYS);
  }

  @Override
  public void unsubscribe() {
    change(() -> asked = Mode.NEVER);
  }

  @Override
  public void setShownSize(int shownWidth, int shownHeight) {
    if (spec.kind() != TrackKind.VIDEO) {
      throw new IllegalArgumentException("only video has a size, and " + spec + " is not video");
    }
    if (shownWidth < 0 || shownHeight < 0) {
      throw new IllegalArgumentException("a size cannot be " + shownWidth + "x" + shownHeight);
    }
    change(
        () -> {
          width = shownWidth;
          height = shownHeight;
          hidden = width == 0 || height == 0;
          asked = asked == Mode.NEVER ? Mode.NEVER : Mode.ALWAYS;
        });
  }

  private void change(Runnable change) {
    guard.run(
        () -> {
          Wish before = live ? wish() : null;
          change.run();
          if (!wish().equals(before)) {
            room.roster.onWishChanged(this);
          }
          refresh(false);
        });
  }

  @Override
  public void requestKeyFrame() {
    guard.run(
        () -> {
          if (inflow != null) {
            inflow.track.requestKeyFrame();
          }
        });
  }

  @Override
  public void limitRate(long bitsPerSecond) {
    Checks.checkRange("bitsPerSecond", bitsPerSecond, 0, Long.MAX_VALUE);
    guard.run(
        () -> {
          limitBitsPerSecond = bitsPerSecond;
          if (inflow != null) {
            inflow.track.limitRate(bitsPerSecond);
          }
        });
  }

  @Override
  public Duration playoutDelay() {
    return guard.call(() -> inflow == null ? Duration.ZERO : inflow.track.playoutDelay());
  }

  @Override
  public TrackStats stats() {
    return guard.call(() -> inflow == null ? earlier : earlier.plus(inflow.track.stats()));
  }

  @Override
  public TrackSpec spec() {
    return spec;
  }

  @Override
  public Participant participant() {
    return owner;
  }

  @Override
  public boolean isMuted() {
    return muted;
  }

  @Override
  public boolean isReceiving() {
    return receiving;
  }

  @Override
  public String toString() {
    return spec.toString();
  }
}
