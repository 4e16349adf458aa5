package dev.punctual.relay.internal;

import dev.punctual.gcc.RateLimits;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameType;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackSpec;
import dev.punctual.relay.internal.Tallies.Event;
import dev.punctual.rooms.internal.protocol.Signal;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One video on its way to one viewer. It claims a share of the viewer's link, changes to the layer
 * chosen for it at that layer's next key frame, and leaves out the frames that do not fit.
 */
final class VideoOutlet implements Outlet, EncoderListener {
  /** The part of a share that a sender may fill, which leaves room for its key frames. */
  private static final double USABLE_PART = 0.9;

  /** The claim over a layer's rate: enough to move up to it. */
  private static final double CLAIM_MARGIN = 1.35;

  private static final long LEAST_CLAIM_BITS_PER_SECOND = 30_000;

  /** How long to wait for a next frame to make up for one that was left out. */
  private static final long NEXT_FRAME_MICROS = 500_000;

  /** How long a track may take to be given its first share. */
  private static final long START_MICROS = 500_000;

  private static final long TRY_AFTER_MICROS = 5_000_000;
  private static final long NEVER = Long.MAX_VALUE;

  private final VideoFeed feed;
  private final Member viewer;
  private final OutgoingTrack track;
  private final KeyFrameBackoff backoff = new KeyFrameBackoff();
  private final Thinning thinning = new Thinning();
  private final RelayLoad.Slot slot;
  private long shareBitsPerSecond;
  private long startedAtMicros;
  private long leastClaim = LEAST_CLAIM_BITS_PER_SECOND;
  private long mostClaim;
  private int shownWidth;
  private int shownHeight;
  private int largestShown;
  private @Nullable Layer chosen;
  private @Nullable Layer playing;
  private @Nullable Layer nearlyFitting;
  private long tryAtMicros;
  private long refreshAtMicros = NEVER;
  private boolean keyFrameWanted;
  private boolean withheld;
  private boolean closed;

  VideoOutlet(VideoFeed feed, Member viewer, TrackSpec spec) {
    this.feed = feed;
    this.viewer = viewer;
    slot = feed.owner.room.relay.load.new Slot();
    track = viewer.open(spec, this);
    startedAtMicros = feed.owner.room.relay.nowMicros();
    prepare(startedAtMicros);
  }

  @Override
  public void onTargetRate(long bitsPerSecond) {
    synchronized (feed.owner.room) {
      if (bitsPerSecond > 0 && shareBitsPerSecond == 0) {
        feed.owner.room.steerSoon();
      }
      shareBitsPerSecond = bitsPerSecond;
    }
  }

  @Override
  public void onKeyFrameRequest() {
    synchronized (feed.owner.room) {
      keyFrameWanted = true;
      if (!closed) {
        askForKeyFrame(feed.owner.room.relay.nowMicros());
      }
    }
  }

  @Override
  public void setShownSize(int width, int height) {
    shownWidth = width;
    shownHeight = height;
    feed.owner.room.steerSoon();
  }

  @Override
  public void setPaused(boolean paused) {
    track.setPaused(paused);
    startedAtMicros = feed.owner.room.relay.nowMicros();
    playing = null;
    backoff.forgive();
  }

  /** Brings its claim up to date before a choice of layers; false if it is not to play. */
  boolean prepare(long nowMicros) {
    List<Layer> layers = feed.layers;
    if (playing != null && !layers.contains(playing)) {
      playing = null;
      backoff.forgive();
    }
    if (!layers.isEmpty()) {
      int index = shownWidth == 0 || shownHeight == 0 ? 0 : layers.size() - 1;
      while (index > 0 && !layers.get(index).fills(shownWidth, shownHeight)) {
        index--;
      }
      if (index != largestShown) {
        largestShown = index;
        backoff.forgive();
      }
      claim(layers.get(layers.size() - 1).spec(), layers.get(index).maxBitsPerSecond(nowMicros));
    }
    boolean wanted = shareBitsPerSecond > 0 && !feed.isMuted() && !layers.isEmpty();
    boolean plays = slot.claim(wanted);
    boolean starved =
        shareBitsPerSecond == 0 && !feed.isMuted() && nowMicros - startedAtMicros > START_MICROS;
    setWithheld(starved || (wanted && !plays));
    return plays;
  }

  private void claim(TrackSpec smallest, double largestBitsPerSecond) {
    long least = Math.max(LEAST_CLAIM_BITS_PER_SECOND, smallest.minBitsPerSecond());
    long wanted = (long) (CLAIM_MARGIN * largestBitsPerSecond);
    long most = Math.max(least, Math.min(wanted, RateLimits.CEILING_BITS_PER_SECOND));
    if (least != leastClaim || Math.abs(most - mostClaim) > mostClaim / 10) {
      leastClaim = least;
      mostClaim = most;
      track.setRateRange(least, most);
    }
  }

  private void setWithheld(boolean next) {
    if (withheld != next) {
      withheld = next;
      viewer.send(new Signal.Withheld(feed.owner.id, feed.id, next));
    }
  }

  /** The place, among the feed's layers, of the largest that it has a use for. */
  int largestShown() {
    return largestShown;
  }

  double usableBitsPerSecond() {
    return USABLE_PART * shareBitsPerSecond;
  }

  /** False while it would only be waiting for its turn to ask for a key frame of this layer. */
  boolean mayTake(Layer layer, long nowMicros) {
    return layer.equals(playing) || !mustWait(layer, nowMicros);
  }

  /** True if it has room for the layer, when that is held to this rate. */
  boolean fits(Layer layer, long limitBitsPerSecond, long nowMicros) {
    if (layer.equals(chosen)) {
      double cost = layer.leastCost(nowMicros);
      return Math.min(cost, (double) limitBitsPerSecond) <= shareBitsPerSecond;
    }
    return limitBitsPerSecond <= usableBitsPerSecond()
        || layer.fullCost(nowMicros) * VideoFeed.STEP_UP_MARGIN <= shareBitsPerSecond
        || hasLongHadRoomForPartOf(layer, nowMicros);
  }

  /**
   * Moving up is worth a key frame at once only for a layer's full frame rate. But a link's
   * estimate may not rise until more is sent, so after a while part of the frames will do.
   */
  private boolean hasLongHadRoomForPartOf(Layer layer, long nowMicros) {
    double cost = layer.leastCost(nowMicros);
    if (cost == 0 || cost * VideoFeed.STEP_UP_MARGIN > shareBitsPerSecond) {
      nearlyFitting = layer.equals(nearlyFitting) ? null : nearlyFitting;
      return false;
    }
    if (nearlyFitting == null) {
      nearlyFitting = layer;
      tryAtMicros = nowMicros + TRY_AFTER_MICROS;
    }
    return layer.equals(nearlyFitting) && nowMicros >= tryAtMicros;
  }

  /** Sets the layer to play; null for none. */
  void choose(@Nullable Layer layer, long nowMicros) {
    nearlyFitting = Objects.equals(layer, chosen) ? nearlyFitting : null;
    chosen = layer;
    // On the way down the old layer goes on until the new one starts, but only if it fits.
    if (layer == null
        || (playing != null
            && !playing.equals(layer)
            && playing.leastCost(nowMicros) > shareBitsPerSecond)) {
      playing = null;
    }
    thinning.review(layer, shareBitsPerSecond, nowMicros);
    if (nowMicros >= refreshAtMicros) {
      refreshAtMicros = NEVER;
      keyFrameWanted = true;
    }
    askForKeyFrame(nowMicros);
  }

  private void askForKeyFrame(long nowMicros) {
    Layer layer = chosen;
    if (layer != null
        && (keyFrameWanted || !layer.equals(playing))
        && !mustWait(layer, nowMicros)) {
      if (isRationed(layer)) {
        backoff.onAsked(layer, nowMicros);
      }
      layer.inlet.track.requestKeyFrame();
    }
  }

  private boolean mustWait(Layer layer, long nowMicros) {
    return isRationed(layer) && !backoff.mayAsk(layer, nowMicros);
  }

  /**
   * Key frames are free if nobody else watches, and on the small layer that is there to wait on.
   */
  private boolean isRationed(Layer layer) {
    int count = feed.layers.size();
    boolean shared = layer.viewers > (layer.equals(chosen) ? 1 : 0);
    return shared && (count <= 1 || !layer.equals(feed.layers.get(count - 1)));
  }

  int playingLayerBit() {
    return playing == null ? 0 : 1 << playing.number;
  }

  @Override
  public void offer(Layer layer, ReceivedFrame frame, long nowMicros) {
    if (frame.type() == FrameType.KEY && (layer.equals(chosen) || mayStartOn(layer))) {
      playing = layer;
      keyFrameWanted = false;
      backoff.onAnswered();
    }
    if (!layer.equals(playing)) {
      return;
    }
    boolean discardable = frame.type() == FrameType.DISCARDABLE;
    refreshAtMicros = NEVER;
    boolean admitted = thinning.admits(layer, frame.type(), shareBitsPerSecond, nowMicros);
    if (admitted && track.forward(frame)) {
      thinning.spend(frame.data().length, Math.max(shareBitsPerSecond, leastClaim), nowMicros);
      return;
    }
    feed.owner.room.relay.tallies.add(admitted ? Event.FRAME_SKIPPED : Event.FRAME_THINNED);
    if (discardable) {
      refreshAtMicros = nowMicros + NEXT_FRAME_MICROS;
    } else {
      playing = null;
    }
  }

  /** A key frame that comes before the first choice is as good as one asked for. */
  private boolean mayStartOn(Layer layer) {
    return chosen == null && !withheld && feed.layers.equals(List.of(layer));
  }

  @Override
  public void close() {
    closed = true;
    slot.claim(false);
    feed.viewers.remove(this);
    track.close();
    setWithheld(false);
    feed.owner.room.steerSoon();
  }
}
