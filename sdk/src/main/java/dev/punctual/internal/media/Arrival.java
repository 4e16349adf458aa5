package dev.punctual.internal.media;

import dev.punctual.internal.media.Message.Frame;

/**
 * A frame off the wire, whose track may not be known yet.
 *
 * @param expiresAtMicros its deadline; {@link AlarmClock#NEVER} if the block showed none
 */
record Arrival(Frame frame, long atMicros, long expiresAtMicros) {
  /** The whole block, which the frame keeps: a header may be far longer than its payload. */
  int sizeBytes() {
    return frame.payload().capacity();
  }
}
