package dev.punctual.rooms.internal.protocol;

/** What a caller wants of one track. A size of zero stands for the largest. */
public record Wish(long participantId, long trackId, Mode mode, int width, int height) {
  /** When the track is forwarded. A mode's number on the wire is its place here. */
  public enum Mode {
    NEVER,
    AMONG_THE_LOUDEST,
    ALWAYS
  }
}
