package dev.punctual.internal.media;

import dev.punctual.media.FrameType;
import dev.punctual.media.TrackSpec;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** What one block of a media session says. {@link MediaWire} has the bytes. */
sealed interface Message {
  /**
   * A frame or a data message.
   *
   * @param reference the sequence number of the frame it needs; its own if it is a key frame
   */
  record Frame(
      long trackId,
      long sequence,
      FrameType type,
      long reference,
      long presentationMicros,
      ByteBuffer payload)
      implements Message {}

  /** A command, with its place in the order of commands. */
  record Control(long sequence, Command command) implements Message {}

  /** A block or command from a later version, which is skipped. */
  record Unknown() implements Message, Command {}

  /** What the ends tell each other, reliably and in order. */
  sealed interface Command {}

  /** The first command: the highest version that its sender speaks. */
  record Hello(long version) implements Command {}

  /** A new track, whose ID is the number of announcements before it; null if of a later kind. */
  record Announce(@Nullable TrackSpec spec) implements Command {}

  /** The track is over, and this is the sequence number that its next frame would have had. */
  record End(long trackId, long nextSequence) implements Command {}

  /** The receiver wants a key frame with this sequence number or a later one. */
  record KeyFrameRequest(long trackId, long fromSequence) implements Command {}

  /** The receiver has no use for more than this rate on the track. */
  record RateLimit(long trackId, long bitsPerSecond) implements Command {}

  /** The sender is about to close, having refused the peer or found it breaking the protocol. */
  record Goodbye(boolean refused, String reason) implements Command {}
}
