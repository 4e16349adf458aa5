package dev.punctual.rooms;

import java.io.IOException;

/** A room could not be joined, or its connection was lost. The message may hold a relay's text. */
public final class RoomException extends IOException {
  private static final long serialVersionUID = 1;

  /** The kind of cause. Later releases may add more. */
  public enum Kind {
    /** The relay cannot be found or reached, or has gone away. Trying again may help. */
    UNREACHABLE,
    /** The relay's certificate is not trusted, has expired or is for another name. */
    UNTRUSTED,
    /** The relay turned this participant away: a bad token, a full room, or a removal. */
    REFUSED,
    /** The server is not a relay, is too old for what was asked, or broke the protocol. */
    INCOMPATIBLE
  }

  private final Kind kind;

  /** A failure of this kind, with its cause in words. */
  public RoomException(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  /** The kind of cause. */
  public Kind kind() {
    return kind;
  }
}
