package dev.punctual.rooms.internal.protocol;

import dev.punctual.media.Codec;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;

/** What the tracks of a connection to a relay are called. */
public final class TrackNames {
  /** The data track that carries a caller's request to join, and then its signals. */
  public static final String JOIN = "join";

  /** The data track that carries the relay's answer. */
  public static final String ANSWER = "joined";

  /** The codec of those two, from an end that speaks signals. The first release's do not. */
  public static final Codec SIGNALS = Codec.data("punctual-room");

  /** Without signals, a video named like another with this after it is a smaller layer of it. */
  public static final String SMALL_SUFFIX = "-small";

  private TrackNames() {}

  public static boolean isData(TrackSpec spec, String name) {
    return spec.kind() == TrackKind.DATA && spec.name().equals(name);
  }

  public static boolean carriesSignals(TrackSpec spec) {
    return spec.codec().name().equals(SIGNALS.name());
  }

  /** One layer of a published track, on its way to the relay. */
  public static String published(long trackId, int layer) {
    return trackId + "." + layer;
  }

  /** A participant's track on its way from the relay. */
  public static String forwarded(long participantId, long trackId) {
    return participantId + "." + trackId;
  }
}
