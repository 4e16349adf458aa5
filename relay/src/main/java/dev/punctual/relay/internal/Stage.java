package dev.punctual.relay.internal;

import dev.punctual.rooms.internal.protocol.Signal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Chooses the loudest of a room: the feeds that go to everyone who has not said otherwise. */
final class Stage {
  private static final int AUDIO_PLACES = 6;

  /** For audio that comes with no level, of which nothing says that it may be left out. */
  private static final int UNMETERED_PLACES = 16;

  private static final int VIDEO_PLACES = 16;

  /** A speaker keeps its place against one that is only a little louder. */
  private static final int HOLDERS_LEAD_DECIBELS = 6;

  private static final long TELL_AT_MOST_EVERY_MICROS = 150_000;

  private static final Comparator<AudioFeed> BY_LOUDNESS =
      Comparator.comparing(AudioFeed::isMuted)
          .thenComparingInt(feed -> feed.level() == 0 ? 0 : -feed.level() - holdersLead(feed))
          .thenComparingLong(feed -> -feed.owner.prominentAtMicros)
          .thenComparing(feed -> !feed.isOnStage());

  private static final Comparator<Feed> BY_PROMINENCE =
      Comparator.comparing(Feed::isMuted)
          .thenComparingLong(feed -> -feed.owner.prominentAtMicros)
          .thenComparing(feed -> !feed.isOnStage());

  private final RelayRoom room;
  private List<AudioFeed> speaking = List.of();
  private Signal.Speakers told = new Signal.Speakers(List.of());
  private long tellAtMicros;

  Stage(RelayRoom room) {
    this.room = room;
  }

  private static int holdersLead(Feed feed) {
    return feed.isOnStage() ? HOLDERS_LEAD_DECIBELS : 0;
  }

  /** Chooses anew, after a change of feeds, mutes or levels. */
  void arrange() {
    long nowMicros = room.relay.nowMicros();
    speaking.forEach(feed -> feed.owner.prominentAtMicros = nowMicros);
    List<AudioFeed> metered = new ArrayList<>();
    List<Feed> unmetered = new ArrayList<>();
    List<Feed> videos = new ArrayList<>();
    for (Feed feed : room.feeds) {
      if (feed instanceof AudioFeed audio && !audio.isUnmetered()) {
        metered.add(audio);
      } else if (feed instanceof AudioFeed) {
        unmetered.add(feed);
      } else if (feed instanceof VideoFeed) {
        videos.add(feed);
      }
    }
    fill(metered, BY_LOUDNESS, AUDIO_PLACES);
    speaking =
        metered.stream()
            .filter(feed -> feed.isOnStage() && feed.level() > 0)
            .sorted(Comparator.comparingInt(feed -> -feed.level()))
            .toList();
    speaking.forEach(feed -> feed.owner.prominentAtMicros = nowMicros);
    fill(unmetered, BY_PROMINENCE, UNMETERED_PLACES);
    fill(videos, BY_PROMINENCE, VIDEO_PLACES);
    room.steerSoon();
  }

  private static <T extends Feed> void fill(
      List<T> feeds, Comparator<? super T> order, int places) {
    feeds.sort(order);
    for (int i = feeds.size() - 1; i >= 0; i--) {
      feeds.get(i).setOnStage(i < places);
    }
  }

  /** What the members were last told. */
  Signal.Speakers speakers() {
    return told;
  }

  void tellSpeakers(long nowMicros) {
    if (nowMicros < tellAtMicros) {
      return;
    }
    List<Long> ids = speaking.stream().map(feed -> feed.owner.id).distinct().toList();
    if (!ids.equals(told.ids())) {
      told = new Signal.Speakers(ids);
      tellAtMicros = nowMicros + TELL_AT_MOST_EVERY_MICROS;
      room.tell(room.seats.all(), null, told, true);
    }
  }
}
