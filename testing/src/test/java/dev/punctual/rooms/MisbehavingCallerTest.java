package dev.punctual.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.CloseReason;
import dev.punctual.media.FrameListener;
import dev.punctual.media.IncomingTrack;
import dev.punctual.media.MediaListener;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.Playout;
import dev.punctual.relay.Grant;
import dev.punctual.rooms.internal.protocol.Description;
import dev.punctual.rooms.internal.protocol.JoinLines;
import dev.punctual.rooms.internal.protocol.RoomLink;
import dev.punctual.rooms.internal.protocol.Signal;
import dev.punctual.rooms.internal.protocol.SignalWire;
import dev.punctual.rooms.internal.protocol.TrackNames;
import dev.punctual.testing.internal.VirtualRelay;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Callers that do not keep the client's own limits. */
class MisbehavingCallerTest extends RoomFixture {
  private static final Description SPEAKING =
      new Description("", false, List.of(new Description.Track(0, false, ModelCaller.MICROPHONE)));

  private final class RawCaller implements MediaListener {
    final RoomLink link = new RoomLink(Playout.immediate(), network, this, message -> {});
    CloseReason closed;

    RawCaller(String name) {
      relay.connect(link, Room.connectionOptions().build(), GOOD, GOOD);
      link.openSignals(TrackNames.JOIN);
      link.send(new JoinLines("room", name, "").toMessage());
      send(new Signal.Hello(9, new byte[Signal.Hello.KEY_BYTES], "", SPEAKING));
      network.advanceMillis(300);
    }

    void send(Signal signal) {
      link.send(SignalWire.encode(signal));
    }

    void speak(int frameBytes) {
      OutgoingTrack track =
          link.session()
              .publish(ModelCaller.MICROPHONE.withName("0.0").withRateRange(1, 1_000_000));
      network.every(50, micros -> track.send(new byte[frameBytes], micros));
    }

    @Override
    public FrameListener onTrack(IncomingTrack track) {
      return frame -> {};
    }

    @Override
    public void onClosed(CloseReason reason) {
      closed = reason;
    }
  }

  @Test
  void theRelayItselfKeepsAViewerFromPublishingAndSending() {
    relay =
        new VirtualRelay(
            network,
            request -> request.identity().equals("ada") ? Grant.caller("ada") : Grant.viewer("v"));
    ModelCaller ada = join("ada");
    RawCaller viewer = new RawCaller("v");
    viewer.speak(8);
    viewer.send(new Signal.Describe(SPEAKING));
    viewer.send(new Signal.Level(0, 120));
    viewer.send(new Signal.Data(Signal.EVERYONE, new byte[1]));
    network.runUntil(1);

    assertThat(ada.events).containsExactly("joined as ada", "v came");
    assertThat(ada.messages).isEmpty();
    assertThat(ada.speakers).isEmpty();
  }

  @Test
  void unknownSignalsAreSkippedAndAMalformedOneEndsItsSenderAlone() {
    ModelCaller ada = join("ada");
    RawCaller raw = new RawCaller("raw");
    raw.link.send(new byte[] {63, 1, 2});
    raw.send(new Signal.Left(1));
    network.runUntil(1);
    assertThat(raw.closed).isNull();

    raw.link.send(new byte[] {1, 9});
    network.runUntil(2);
    assertThat(raw.closed.message()).isEqualTo("a signal is malformed: a signal is cut short");
    assertThat(ada.present).isEmpty();
    assertThat(ada.room.state()).isEqualTo(Room.State.JOINED);
  }

  @Test
  void oneThatKeepsChangingIsPutOut() {
    ModelCaller ada = join("ada");
    RawCaller raw = new RawCaller("raw");
    for (int i = 0; i < 2000; i++) {
      raw.send(new Signal.Describe(new Description("" + i, false, List.of())));
    }
    network.runUntil(3);

    assertThat(raw.closed.message()).isEqualTo("too many messages");
    assertThat(ada.events).hasSizeLessThan(700).endsWith("raw left");
  }

  @Test
  void audioAtTheRateOfVideoIsNotForwarded() {
    ModelCaller ada = join("ada");
    new RawCaller("raw").speak(2000);
    network.runUntil(2);

    assertThat(ada.tracks.get("raw/microphone").isReceiving()).isTrue();
    assertThat(ada.sink("raw/microphone").between(1, 2)).isEmpty();
  }

  @Test
  void oneTooSlowForTheMessagesReconnectsAndCostsTheOthersNone() {
    ModelCaller ada = join("ada");
    ModelCaller fast = join("fast");
    ModelCaller slow = join("slow");
    network.runUntil(1);
    slow.dialer.connection().peer().refusing = true;
    for (int i = 0; i < 4500; i++) {
      assertThat(ada.room.send(new byte[1], Reliability.RELIABLE)).isTrue();
      network.advanceMillis(i % 100 == 0 ? 500 : 0);
    }
    network.advanceMillis(1000);

    assertThat(fast.messages).hasSize(4500);
    assertThat(fast.events).containsExactly("joined as fast", "ada came", "slow came");
    assertThat(slow.events).endsWith("reconnecting", "reconnected");
    assertThat(slow.messages).isNotEmpty();
  }
}
