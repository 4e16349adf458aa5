package dev.punctual.rooms.internal.protocol;

import static dev.punctual.internal.media.Checks.checkRange;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * All that a participant says of itself. It is sent whole whenever a part changes, so whoever has
 * the latest one needs no history, not even after a reconnection.
 */
public record Description(String metadata, boolean encrypted, List<Track> tracks) {
  public static final int MAX_TRACKS = 8;

  private static final int MAX_METADATA_BYTES = 1024;

  /** Keeps the descriptions of a full room within what a connection queues for a newcomer. */
  private static final int MAX_TRACK_TEXT_BYTES = 4608;

  /** A published track. Its participant never uses the ID for another. */
  public record Track(long id, boolean muted, TrackSpec spec) {}

  /** Throws {@link IllegalArgumentException} for what a relay would refuse. */
  public Description {
    checkMetadata(metadata);
    checkRange("the number of tracks", tracks.size(), 0, MAX_TRACKS);
    Set<Long> ids = new HashSet<>();
    Set<String> names = new HashSet<>();
    int bytes = 0;
    for (Track track : tracks) {
      TrackSpec spec = track.spec();
      if (spec.kind() == TrackKind.DATA) {
        throw new IllegalArgumentException("a room has messages in place of data tracks");
      }
      if (!ids.add(track.id()) || !names.add(spec.name())) {
        throw new IllegalArgumentException("a track named " + spec.name() + " is open already");
      }
      bytes += textBytes(spec);
    }
    checkRange("the bytes in all tracks' names and configurations", bytes, 0, MAX_TRACK_TEXT_BYTES);
    tracks = List.copyOf(tracks);
  }

  /** Describes a participant that speaks no signals, by as many of its tracks as may be told. */
  public static Description ofThoseThatFit(Iterable<Track> tracks) {
    List<Track> fitting = new ArrayList<>();
    int bytes = 0;
    for (Track track : tracks) {
      int more = textBytes(track.spec());
      if (fitting.size() < MAX_TRACKS && bytes + more <= MAX_TRACK_TEXT_BYTES) {
        fitting.add(track);
        bytes += more;
      }
    }
    return new Description("", false, fitting);
  }

  private static int textBytes(TrackSpec spec) {
    return utf8Length(spec.source() + spec.name() + spec.codec().name())
        + spec.codec().configuration().length;
  }

  public static String checkMetadata(String metadata) {
    checkRange("the bytes in metadata", utf8Length(metadata), 0, MAX_METADATA_BYTES);
    return metadata;
  }

  private static int utf8Length(String text) {
    return text.getBytes(UTF_8).length;
  }
}
