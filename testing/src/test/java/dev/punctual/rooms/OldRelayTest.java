package dev.punctual.rooms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameListener;
import dev.punctual.media.IncomingTrack;
import dev.punctual.media.MediaListener;
import dev.punctual.media.MediaSession;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.Playout;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.internal.sframe.RoomKey;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The client on a relay that speaks no signals, as the first release's did not. */
class OldRelayTest extends RoomFixture {
  private final List<String> announced = new ArrayList<>();
  private final List<OutgoingTrack> echoes = new ArrayList<>();

  /** Answers the first message as that relay did, and sends each track back as another's. */
  private final class Mirror implements MediaListener {
    private MediaSession session;
    private boolean answered;

    @Override
    public void onOpen(MediaSession opened) {
      session = opened;
    }

    @Override
    public FrameListener onTrack(IncomingTrack track) {
      TrackSpec spec = track.spec();
      announced.add(spec.name());
      if (spec.kind() == TrackKind.DATA) {
        return message -> answer(new String(message.data(), UTF_8));
      }
      if (spec.name().endsWith("-small")) {
        return frame -> {};
      }
      OutgoingTrack echo =
          session.publish(
              spec.withSource("echo"),
              new EncoderListener() {
                @Override
                public void onTargetRate(long bitsPerSecond) {}

                @Override
                public void onKeyFrameRequest() {
                  track.requestKeyFrame();
                }
              });
      echoes.add(echo);
      return echo::forward;
    }

    private void answer(String lines) {
      if (!answered && lines.endsWith("wrong")) {
        session.refuse("wrong token");
      } else if (!answered) {
        session.publish(TrackSpec.data("joined")).send("ada 2".getBytes(UTF_8), 0);
      }
      answered = true;
    }
  }

  @BeforeEach
  void replaceTheRelay() {
    relay.interceptor =
        unused -> network.newSession(Playout.forwarding(), new Mirror()).connectionListener();
  }

  @Test
  void tracksFlowBothWaysAndSurviveAnOutage() {
    ModelCaller ada = join("ada");
    ada.speak();
    ada.addLayer(ada.film(), 1, 100_000, 30);
    network.runUntil(3);
    assertThat(announced).containsExactly("join", "microphone", "camera", "camera-small");
    assertThat(ada.sink("echo/microphone").between(2, 3)).hasSizeBetween(49, 52);
    assertThat(ada.room.send(new byte[1], Reliability.RELIABLE)).isFalse();

    ada.tracks.get("echo/camera").unsubscribe();
    network.runUntil(4);
    ada.tracks.get("echo/camera").subscribe();
    network.runUntil(6);
    assertThat(ada.sink("echo/camera").between(3.01, 4)).isEmpty();
    assertThat(ada.sink("echo/camera").between(5, 6)).hasSizeBetween(29, 32);

    ada.dialer.setCut(true);
    network.runUntil(12);
    ada.dialer.setCut(false);
    network.runUntil(16);
    assertThat(ada.sink("echo/microphone").between(15, 16)).hasSizeBetween(49, 52);
    echoes.forEach(OutgoingTrack::close);
    network.runUntil(18);
    assertThat(ada.events).containsOnlyOnce("joined as ada 2", "echo came").endsWith("echo left");
  }

  @Test
  void aRefusalAndWhatThatRelayCannotDoAreToldInWords() {
    ModelCaller stranger = join(settings("ada", "wrong", null));
    ModelCaller secretive = join(settings("ada", "", new RoomKey(new byte[16])));
    network.runUntil(1);

    assertThat(stranger.failure.kind()).isEqualTo(RoomException.Kind.REFUSED);
    assertThat(stranger.failure).hasMessage("wrong token");
    assertThat(secretive.failure.kind()).isEqualTo(RoomException.Kind.INCOMPATIBLE);
  }
}
