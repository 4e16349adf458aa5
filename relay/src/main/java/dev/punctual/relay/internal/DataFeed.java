package dev.punctual.relay.internal;

import dev.punctual.media.TrackSpec;

/** A plain caller's data track, which goes to all the other plain callers. */
final class DataFeed extends Feed {
  /** Behind audio and video. The relay sets each priority, so that nobody can put its own first. */
  private static final int PRIORITY = 16;

  DataFeed(Member owner, long id, TrackSpec spec) {
    super(owner, id, spec);
  }

  @Override
  boolean isOnStage() {
    return true;
  }

  @Override
  Outlet newOutlet(Member viewer, TrackSpec named) {
    return new Outlet.Whole(
        viewer.open(named.withPriority(PRIORITY).withRateRange(0, 0), bitsPerSecond -> {}));
  }
}
