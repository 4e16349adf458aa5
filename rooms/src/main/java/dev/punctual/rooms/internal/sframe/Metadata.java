package dev.punctual.rooms.internal.sframe;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.punctual.media.FrameType;
import java.nio.ByteBuffer;

/** What is authenticated with a frame, so that a relay cannot pass it off as another. */
public final class Metadata {
  private Metadata() {}

  public static byte[] ofFrame(
      String sender, String trackName, long presentationMicros, FrameType type) {
    byte[] names = (sender + "\n" + trackName + "\n").getBytes(UTF_8);
    return ByteBuffer.allocate(names.length + Long.BYTES + 1)
        .put(names)
        .putLong(presentationMicros)
        .put((byte) (type == FrameType.KEY ? 0 : type == FrameType.DELTA ? 1 : 2))
        .array();
  }

  public static byte[] ofMessage(String sender) {
    return sender.getBytes(UTF_8);
  }
}
