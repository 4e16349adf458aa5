package dev.punctual.rooms.internal.protocol;

import java.util.List;

/** A message of the room protocol, as docs/room-protocol.md describes it. */
@SuppressWarnings("ArrayRecordComponent") // Signals are never compared.
public sealed interface Signal {
  int VERSION = 1;

  /** In place of a participant's ID: all the others. */
  long EVERYONE = 0;

  /**
   * A caller's first signal.
   *
   * @param key the secret by which a relay knows a caller that comes back
   * @param formerIdentity what it was called before it lost its connection, or empty
   */
  record Hello(long version, byte[] key, String formerIdentity, Description description)
      implements Signal {
    public static final int KEY_BYTES = 16;
  }

  /** A caller changed. */
  record Describe(Description description) implements Signal {}

  /** A caller's new wishes. Those for other tracks stand. */
  record Subscribe(List<Wish> wishes) implements Signal {}

  /** How loud a caller's audio is: 0 for silence, or 127 plus its decibels below full scale. */
  record Level(long trackId, int level) implements Signal {
    public static final int LOUDEST = 127;
  }

  /** An application's message. The peer is its recipient on the way up, and then its sender. */
  record Data(long peerId, byte[] payload) implements Signal {}

  /** A caller will not come back. */
  record Leave() implements Signal {}

  /** A caller has done what it can about a {@link Prepare}. */
  record Ready() implements Signal {}

  /**
   * A relay's first signal to a caller that it lets in.
   *
   * @param resumed true if the relay had kept the caller's seat
   * @param present how many {@link Present} signals follow for those who are there
   */
  record Welcome(
      long version, long id, String identity, boolean canPublish, boolean resumed, int present)
      implements Signal {}

  /** Another participant is in the room, or has changed. */
  record Present(long id, String identity, boolean canPublish, Description description)
      implements Signal {}

  /** Another participant has gone. */
  record Left(long id) implements Signal {}

  /** Which layers of a caller's video someone needs, a bit each. */
  record Demand(long trackId, int layers) implements Signal {}

  /** Who is speaking, the loudest first. */
  record Speakers(List<Long> ids) implements Signal {}

  /** Whether the relay holds back a video that the caller's link has no room for. */
  record Withheld(long participantId, long trackId, boolean withheld) implements Signal {}

  /** The token to reconnect with from now on. */
  record Token(String token) implements Signal {}

  /** The relay cannot serve the caller now, and the caller should connect anew. */
  record Retry(String reason) implements Signal {}

  /** The room is on another relay, and the caller should join it there at once. */
  record Redirect(RelayAddress to) implements Signal {}

  /** Where a caller can ask for its room if this relay is lost. The first is this relay. */
  record Relays(List<RelayAddress> addresses) implements Signal {
    public static final int MAX_ADDRESSES = 9;
  }

  /** A {@link Redirect} will follow, and the caller can have the connection ready. */
  record Prepare(RelayAddress to) implements Signal {}

  /** One from a later version. */
  record Unknown() implements Signal {}
}
