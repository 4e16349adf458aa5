package dev.punctual.internal.webtransport;

import dev.punctual.internal.http3.StreamInput;
import org.jspecify.annotations.Nullable;

/** What is known of a unidirectional stream from the client, while it is still arriving. */
final class StreamHead {
  /** The stream's first bytes, until they have been understood. */
  @Nullable StreamInput input = new StreamInput();

  long reachedBytes;

  /** The session that it names, or -1 until it has shown itself to be a block. */
  long sessionId = -1;

  /** How many bytes precede the block. */
  int headerBytes;

  @Nullable BlockLabel label;
}
