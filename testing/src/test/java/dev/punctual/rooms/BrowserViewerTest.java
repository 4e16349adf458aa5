package dev.punctual.rooms;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.Extension;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.link.Schedule;
import dev.punctual.media.Codec;
import dev.punctual.media.TrackSpec;
import dev.punctual.testing.internal.VirtualDialer;
import dev.punctual.testing.internal.VirtualNetwork;
import dev.punctual.testing.internal.VirtualRelay;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The way down to a viewer that, like a browser, has no extension and gives only round trips. */
class BrowserViewerTest extends RoomFixture {
  private static final int FALL_SECOND = 12;
  private static final int RISE_SECOND = 22;

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void audioGoesOnAndVideoIsBackTwoSecondsAfterEachStep(long seed) {
    network = new VirtualNetwork(seed);
    relay = new VirtualRelay(network);
    ModelCaller ada = join("ada", GOOD.delay(ofMillis(1)));
    ada.speak();
    ModelCamera camera =
        ada.film(TrackSpec.conferenceVideo("camera", Codec.video("model", 1280, 720)), 30);
    ada.addLayer(camera, 2, 150_000, 30);
    Schedule rates = Schedule.of(3e6).from(FALL_SECOND, 700e3).from(RISE_SECOND, 3e6);
    LinkSpec down = slow(rates).delay(ofMillis(25)).loss(0.02);
    VirtualDialer dialer = relay.dialer(down.cleanWayBack(), down);
    dialer.options = Room.connectionOptions().disable(Extension.values()).build();
    ModelCaller bob = new ModelCaller(network, dialer, settings("bob", "", null));

    network.runUntil(RISE_SECOND + 2);
    assertThat(camera.bitsPerSecond).isGreaterThan(1_500_000);
    network.runUntil(RISE_SECOND + 5);
    for (int second = FALL_SECOND + 2; second < now(); second++) {
      assertThat(bob.sink("ada/camera").between(second, second + 1)).hasSizeGreaterThan(25);
    }
    assertThat(bob.sink("ada/microphone").between(3, now()))
        .hasSizeGreaterThan((int) (0.99 * 50 * (now() - 3)));
  }
}
