package dev.punctual.relay.internal;

import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.internal.protocol.Description;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What one member publishes, and which of its connection's tracks fills each feed. */
abstract sealed class Feeds permits DescribedFeeds, PlainFeeds {
  final Member owner;
  private final Map<Long, Feed> byId = new LinkedHashMap<>();

  Feeds(Member owner) {
    this.owner = owner;
  }

  /** The member's connection has a new track. */
  abstract void add(Inlet inlet);

  /** One of its connection's tracks has ended. */
  abstract void remove(Inlet inlet);

  /** The member has described itself. */
  abstract void describe(Description description);

  /** The member's connection is gone, with all its tracks. */
  void disconnect() {
    byId.values().forEach(Feed::disconnect);
  }

  final List<Feed> all() {
    return new ArrayList<>(byId.values());
  }

  final @Nullable Feed find(long id) {
    return byId.get(id);
  }

  final Feed open(long id, TrackSpec spec) {
    Feed feed =
        switch (spec.kind()) {
          case AUDIO -> new AudioFeed(owner, id, spec);
          case VIDEO -> new VideoFeed(owner, id, spec);
          case DATA -> new DataFeed(owner, id, spec);
        };
    if (spec.kind() == TrackKind.VIDEO && all().stream().anyMatch(VideoFeed.class::isInstance)) {
      // A second video is most likely a screen, which the others are meant to see.
      owner.prominentAtMicros = owner.room.relay.nowMicros();
    }
    byId.put(id, feed);
    owner.room.add(feed);
    return feed;
  }

  final void close(Feed feed) {
    byId.remove(feed.id);
    owner.room.remove(feed);
  }
}
