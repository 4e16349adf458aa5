package dev.punctual.relay.internal;

import dev.punctual.internal.loop.LoadGauge;
import java.util.HashSet;
import java.util.Set;

/**
 * Keeps a relay within what its processors can do. While a loop stays behind, fewer videos may play
 * and nobody new is let in, so that the audio stays on time. Each video toward a viewer counts as
 * one. Any thread may call it.
 */
public final class RelayLoad {
  private static final long REVIEW_EVERY_MICROS = 100_000;

  // A loop is behind when it never rests and work waits. A pause of the JVM does not last as long.
  private static final long BEHIND_LAG_MICROS = 10_000;
  private static final int BEHIND_BUSY_PERCENT = 90;
  private static final long BEHIND_FOR_MICROS = 200_000;
  private static final int FEWEST_READINGS = 3;

  /** A loop whose lag has fallen under this part in that time needs no help. */
  private static final double CATCHING_UP_BELOW = 0.8;

  // A cut keeps at most this part of the videos, and the less the longer the lag is than this.
  private static final double MOST_KEPT_BY_A_CUT = 0.7;
  private static final double BEARABLE_LAG_MICROS = 40_000;

  private static final long LATE_AUDIO_LAG_MICROS = 100_000;

  /** Videos come back while the busiest loop averages less than this. */
  private static final int SPARE_BELOW_PERCENT = 70;

  private static final long SPARE_FOR_MICROS = 1_000_000;

  /** A relay with fewer tracks that lags is held up by something that shedding would not cure. */
  private static final int FEWEST_TRACKS = 32;

  private static final int NO_LIMIT = Integer.MAX_VALUE;

  private final Set<LoadGauge> loops = new HashSet<>();
  private WarmUp warmUp = new WarmUp(() -> 0);
  private int tracks;
  private int playingVideos;
  private int shedVideos;
  private int videoLimit = NO_LIMIT;
  private boolean audioIsAtStake;
  private long reviewAtMicros;
  private long behindSinceMicros;
  private int behindReadings;
  private long firstLagMicros;
  private long spareSinceMicros;
  private int busyPercents;
  private int readings;

  RelayLoad() {}

  /** Adds a loop that carries connections of the relay, unless it is known. */
  public synchronized void watch(LoadGauge loop) {
    loops.add(loop);
  }

  public synchronized void watch(WarmUp jvm) {
    warmUp = jvm;
  }

  /** While the JVM warms up, room is about to be made, so only late audio is reason enough. */
  synchronized boolean refusesNewcomers() {
    return isOverloaded() && (audioIsAtStake || !warmUp.isUnderWay());
  }

  /** True from when the relay falls behind until it has had room for all its videos again. */
  public synchronized boolean isOverloaded() {
    return videoLimit != NO_LIMIT;
  }

  /** How many videos are withheld from their viewers for lack of processor time. */
  public synchronized int shedVideos() {
    return shedVideos;
  }

  /** Counts tracks of any kind toward members. Rooms steer only while they have members. */
  synchronized void addTracks(int change) {
    tracks += change;
    videoLimit = tracks == 0 ? NO_LIMIT : videoLimit;
  }

  /** Reads the loops, if that is due, and moves the limit on videos. */
  synchronized void review(long nowMicros) {
    if (nowMicros < reviewAtMicros) {
      return;
    }
    reviewAtMicros = nowMicros + REVIEW_EVERY_MICROS;
    warmUp.review(nowMicros);
    int busyPercent = 0;
    long lagMicros = 0;
    for (LoadGauge loop : loops) {
      busyPercent = Math.max(busyPercent, loop.busyPercent());
      lagMicros = Math.max(lagMicros, loop.lagMicros());
    }
    boolean behind =
        tracks >= FEWEST_TRACKS
            && busyPercent >= BEHIND_BUSY_PERCENT
            && lagMicros >= BEHIND_LAG_MICROS;
    if (!behind) {
      behindReadings = 0;
    } else if (behindReadings++ == 0) {
      behindSinceMicros = nowMicros;
      firstLagMicros = lagMicros;
    } else if (nowMicros - behindSinceMicros >= BEHIND_FOR_MICROS
        && behindReadings >= FEWEST_READINGS) {
      behindReadings = 0;
      if (lagMicros > CATCHING_UP_BELOW * (double) firstLagMicros) {
        cut(lagMicros);
      }
    }
    busyPercents += busyPercent;
    readings++;
    if (behind || nowMicros - spareSinceMicros >= SPARE_FOR_MICROS) {
      if (!behind && isOverloaded() && busyPercents / readings < SPARE_BELOW_PERCENT) {
        raise(busyPercents / readings);
      }
      spareSinceMicros = nowMicros;
      busyPercents = 0;
      readings = 0;
    }
  }

  private void cut(long lagMicros) {
    double kept = Math.min(MOST_KEPT_BY_A_CUT, BEARABLE_LAG_MICROS / (double) lagMicros);
    audioIsAtStake = playingVideos == 0 && lagMicros >= LATE_AUDIO_LAG_MICROS;
    videoLimit = (int) (kept * Math.min(videoLimit, playingVideos));
  }

  /**
   * As many as would fit if the videos that play were all the load; or, if that is more, as would
   * fit if all videos together took three loops.
   */
  private void raise(int busyPercent) {
    double videosPerPercent =
        Math.max(
            (double) playingVideos / Math.max(1, busyPercent),
            (playingVideos + shedVideos) / 300.0);
    int more = 1 + (int) (videosPerPercent * (SPARE_BELOW_PERCENT - busyPercent));
    audioIsAtStake = false;
    videoLimit = shedVideos == 0 ? NO_LIMIT : playingVideos + more;
  }

  /** One video's claim to be played. Its room's monitor guards it. */
  final class Slot {
    private boolean playing;
    private boolean shed;

    /**
     * Says whether the video would play, and returns whether it may. Videos go and come back in the
     * order of asking, so a sender's viewers mostly go together, and it can stop sending.
     */
    boolean claim(boolean wanted) {
      synchronized (RelayLoad.this) {
        playingVideos -= playing ? 1 : 0;
        shedVideos -= shed ? 1 : 0;
        playing = wanted && playingVideos < videoLimit;
        shed = wanted && !playing;
        playingVideos += playing ? 1 : 0;
        shedVideos += shed ? 1 : 0;
        return playing;
      }
    }
  }
}
