package dev.punctual.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.media.Codec;
import dev.punctual.media.FrameType;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.internal.protocol.Description;
import dev.punctual.rooms.internal.protocol.JoinLines;
import dev.punctual.rooms.internal.protocol.RelayAddress;
import dev.punctual.rooms.internal.protocol.Signal;
import dev.punctual.rooms.internal.protocol.SignalWire;
import dev.punctual.rooms.internal.protocol.Wish;
import dev.punctual.rooms.internal.sframe.Metadata;
import dev.punctual.rooms.internal.sframe.RoomKey;
import dev.punctual.testing.internal.BrowserVectors;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

/** The room protocol's bytes, which the browser's library is held to as well. */
class RoomVectorsTest {
  private static final long ID = (1L << 62) - 2;

  @Test
  void signalsHaveTheSharedBytes() {
    TrackSpec video = TrackSpec.conferenceVideo("caméra", Codec.video("h264", 640, 360));
    Description description =
        new Description("m", true, List.of(new Description.Track(3, true, video)));
    RelayAddress relay = new RelayAddress("b.example", 4433);
    List<Signal> signals =
        List.of(
            new Signal.Hello(1, new byte[16], "ada", description),
            new Signal.Describe(description),
            new Signal.Subscribe(List.of(new Wish(ID, 3, Wish.Mode.ALWAYS, 320, 180))),
            new Signal.Level(3, 100),
            new Signal.Leave(),
            new Signal.Ready(),
            new Signal.Data(ID, new byte[] {1, 2}),
            new Signal.Welcome(1, ID, "ada", true, false, 2),
            new Signal.Present(ID, "ada", true, description),
            new Signal.Left(ID),
            new Signal.Demand(3, 5),
            new Signal.Speakers(List.of(ID, 1L)),
            new Signal.Withheld(ID, 3, true),
            new Signal.Token("t"),
            new Signal.Retry("busy"),
            new Signal.Redirect(relay),
            new Signal.Relays(List.of(relay, new RelayAddress("::1", 443))),
            new Signal.Prepare(relay));

    for (Signal signal : signals) {
      String name = "signal." + signal.getClass().getSimpleName().toLowerCase(Locale.ROOT);
      assertThat(SignalWire.encode(signal)).as(name).isEqualTo(BrowserVectors.get(name));
    }
    assertThat(new JoinLines("room", "ada", "t").toMessage()).isEqualTo(BrowserVectors.get("join"));
  }

  @Test
  void frameThatABrowserSealedOpens() throws Exception {
    byte[] metadata = Metadata.ofFrame("ada", "camera", -2, FrameType.DELTA);

    assertThat(new RoomKey(new byte[16]).newOpener().open(BrowserVectors.get("sealed"), metadata))
        .containsExactly(1, 2);
  }
}
