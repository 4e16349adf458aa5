package dev.punctual.internal.media;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.media.Codec;
import dev.punctual.media.FrameType;
import dev.punctual.media.TrackSpec;
import dev.punctual.testing.internal.BrowserVectors;
import java.nio.ByteBuffer;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The tracks' bytes, which the browser's library is held to as well. */
class TrackVectorsTest {
  @Test
  void commandsHaveTheSharedBytes() throws BrokenPeer {
    Codec opus = Codec.audio("opus", 48_000, 1).withConfiguration(new byte[] {1, 2});
    Map<String, Message.Command> commands =
        Map.of(
            "hello", new Message.Hello(1),
            "video",
                new Message.Announce(
                    TrackSpec.conferenceVideo("caméra", Codec.video("h264", 640, 360))),
            "audio",
                new Message.Announce(
                    TrackSpec.conferenceAudio("microphone", opus).withSource("ada")),
            "data", new Message.Announce(TrackSpec.data("input")),
            "end", new Message.End(2, 70_000),
            "request", new Message.KeyFrameRequest(2, 64),
            "goodbye", new Message.Goodbye(true, "full"),
            "limit", new Message.RateLimit(2, 150_000));

    for (String name : commands.keySet()) {
      byte[] vector = BrowserVectors.get("command." + name);
      Message.Control control = new Message.Control(7, commands.get(name));
      assertThat(MediaWire.encode(control)).as(name).isEqualTo(ByteBuffer.wrap(vector));
      assertThat(MediaWire.decode(vector)).isEqualTo(control);
    }
  }

  @Test
  void frameHasTheSharedBytes() {
    ByteBuffer payload = ByteBuffer.wrap(new byte[] {1, 2});
    Message.Frame frame =
        new Message.Frame(2, 300, FrameType.DISCARDABLE, 298, -5_000_000_000L, payload);

    assertThat(MediaWire.encode(frame)).isEqualTo(ByteBuffer.wrap(BrowserVectors.get("frame")));
  }
}
