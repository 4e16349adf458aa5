package dev.punctual.rooms.internal.client;

import dev.punctual.media.TrackStats;

/** A sum of tracks' totals, since a room's track outlives those of its connections. */
record Tally(long framesOnTime, long framesLate, long framesLost, long bytes)
    implements TrackStats {
  static final Tally ZERO = new Tally(0, 0, 0, 0);

  Tally plus(TrackStats more) {
    return new Tally(
        framesOnTime + more.framesOnTime(),
        framesLate + more.framesLate(),
        framesLost + more.framesLost(),
        bytes + more.bytes());
  }
}
