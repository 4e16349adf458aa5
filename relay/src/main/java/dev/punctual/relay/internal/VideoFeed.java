package dev.punctual.relay.internal;

import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.internal.protocol.Signal;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A member's picture. It gives each viewer the largest layer that it shows and has room for, and
 * asks the sender for those layers alone.
 *
 * <p>A larger layer runs as fast as the best of its viewers can take, and slower ones go to the
 * next. The smallest has no next, so it comes down to its slowest viewer, as far as its minimum.
 */
final class VideoFeed extends Feed {
  private static final int PRIORITY = 4;

  /** The room to spare before moving up, so that the choice does not flap. */
  static final double STEP_UP_MARGIN = 1.15;

  final Set<VideoOutlet> viewers = new LinkedHashSet<>();
  private int demandedLayers;

  VideoFeed(Member owner, long id, TrackSpec spec) {
    super(owner, id, spec);
  }

  @Override
  Outlet newOutlet(Member viewer, TrackSpec named) {
    VideoOutlet outlet = new VideoOutlet(this, viewer, named.withPriority(PRIORITY));
    viewers.add(outlet);
    return outlet;
  }

  @Override
  void onFrame(Layer layer, ReceivedFrame frame, long nowMicros) {
    layer.onFrame(frame, nowMicros);
    List<Layer> larger = layers.subList(0, layers.indexOf(layer));
    if (!larger.isEmpty() && layer.standsIn(frame, nowMicros)) {
      larger.forEach(Layer::stall);
      steer(nowMicros);
    }
    larger.forEach(other -> other.onOvertaken(nowMicros));
    super.onFrame(layer, frame, nowMicros);
  }

  @Override
  void disconnect() {
    super.disconnect();
    demandedLayers = 0;
  }

  @Override
  void steer(long nowMicros) {
    List<VideoOutlet> unplaced = new ArrayList<>();
    for (VideoOutlet viewer : viewers) {
      if (viewer.prepare(nowMicros)) {
        unplaced.add(viewer);
      } else {
        viewer.choose(null, nowMicros);
      }
    }
    int demand = 0;
    for (int i = 0; i < layers.size(); i++) {
      Layer layer = layers.get(i);
      List<VideoOutlet> chosen =
          i + 1 < layers.size() ? chooseForLarger(i, unplaced, nowMicros) : unplaced;
      if (i + 1 == layers.size()) {
        limitToSlowest(layer, chosen, nowMicros);
      }
      demand |= chosen.isEmpty() ? 0 : 1 << layer.number;
      // A stalled layer stays in demand so that it comes back, and its viewers wait on the next.
      if (!layer.isStalled(nowMicros) || i + 1 == layers.size()) {
        layer.viewers = chosen.size();
        chosen.forEach(viewer -> viewer.choose(layer, nowMicros));
        unplaced = without(unplaced, chosen);
      }
    }
    for (VideoOutlet viewer : viewers) {
      demand |= viewer.playingLayerBit();
    }
    demand(demand, nowMicros);
  }

  private static List<VideoOutlet> without(List<VideoOutlet> all, List<VideoOutlet> some) {
    if (some.size() == all.size()) {
      return List.of();
    }
    Set<VideoOutlet> rest = new LinkedHashSet<>(all);
    some.forEach(rest::remove);
    return new ArrayList<>(rest);
  }

  private List<VideoOutlet> chooseForLarger(int index, List<VideoOutlet> unplaced, long nowMicros) {
    Layer layer = layers.get(index);
    List<VideoOutlet> candidates = new ArrayList<>();
    double best = 0;
    for (VideoOutlet viewer : unplaced) {
      if (viewer.largestShown() <= index && viewer.mayTake(layer, nowMicros)) {
        candidates.add(viewer);
        best = Math.max(best, viewer.usableBitsPerSecond());
      }
    }
    // Below this the next layer looks as good. A plain sender may not know how to slow down.
    double floor =
        Math.max(layer.spec().minBitsPerSecond(), layers.get(index + 1).spec().maxBitsPerSecond());
    boolean slowed =
        !owner.isPlain()
            && best >= floor * (layer.viewers > 0 ? 1 : STEP_UP_MARGIN)
            && best < layer.maxBitsPerSecond(nowMicros);
    long limit = slowed ? (long) best : Layer.NO_LIMIT;
    candidates.removeIf(viewer -> !viewer.fits(layer, limit, nowMicros));
    if (!candidates.isEmpty()) {
      layer.limit(limit);
    }
    return candidates;
  }

  private static void limitToSlowest(Layer layer, List<VideoOutlet> chosen, long nowMicros) {
    double slowest = Double.MAX_VALUE;
    for (VideoOutlet viewer : chosen) {
      slowest = Math.min(slowest, viewer.usableBitsPerSecond());
    }
    layer.limit(slowest < layer.maxBitsPerSecond(nowMicros) ? (long) slowest : Layer.NO_LIMIT);
  }

  private void demand(int layerBits, long nowMicros) {
    if (!owner.isPlain()) {
      layers.forEach(layer -> layer.setDemanded((layerBits >> layer.number & 1) != 0, nowMicros));
      if (layerBits != demandedLayers) {
        demandedLayers = layerBits;
        owner.send(new Signal.Demand(id, layerBits));
      }
    }
  }
}
