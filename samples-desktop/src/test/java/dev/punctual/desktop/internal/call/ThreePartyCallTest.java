package dev.punctual.desktop.internal.call;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.desktop.internal.codec.Ffmpeg;
import dev.punctual.desktop.internal.codec.Size;
import dev.punctual.desktop.internal.play.VideoFormat;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.link.Schedule;
import dev.punctual.media.TrackStats;
import dev.punctual.testing.internal.VirtualNetwork;
import dev.punctual.testing.internal.VirtualRelay;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The real codecs, call, relay and engine, in virtual time. Small pictures still fill the link. */
class ThreePartyCallTest {
  private static final VideoFormat FORMAT = new VideoFormat(new Size(192, 108), 30, 800_000);
  private static final int FALL_SECOND = 10;
  private static final int END_SECOND = 60;

  @Test
  void oneParticipantsLinkFallsAndTheOthersDoNotSuffer() {
    Ffmpeg.load();
    LinkSpec good = LinkSpec.rate(20e6).delay(ofMillis(10));
    LinkSpec falling =
        LinkSpec.rate(Schedule.of(3e6).from(FALL_SECOND, 0.5e6))
            .delay(ofMillis(25))
            .queue(ofMillis(300))
            .loss(0.02);
    VirtualNetwork network = new VirtualNetwork(1);
    VirtualRelay relay = new VirtualRelay(network);
    try (VirtualCaller first = new VirtualCaller(network, relay.dialer(good), "first", FORMAT);
        VirtualCaller second = new VirtualCaller(network, relay.dialer(good), "second", FORMAT);
        VirtualCaller slow = new VirtualCaller(network, relay.dialer(falling), "slow", FORMAT)) {
      List<VirtualCaller> all = List.of(first, second, slow);
      all.forEach(VirtualCaller::withCamera);
      network.runUntil(END_SECOND + 1);

      for (VirtualCaller to : all) {
        all.stream().filter(from -> !from.equals(to)).forEach(from -> assertHearsAndSees(to, from));
      }
      assertFullPicture(first, second);
      assertFullPicture(second, first);
      assertThat(slow.widthsFrom(first, 0, FALL_SECOND)).contains(FORMAT.size().width());
      assertThat(slow.widthsFrom(first, END_SECOND - 10, END_SECOND))
          .containsOnly(FORMAT.size().width() / 2);
    }
  }

  private static void assertHearsAndSees(VirtualCaller to, VirtualCaller from) {
    String way = from.name + " to " + to.name;
    TrackStats audio = to.remote(from).microphone().orElseThrow().stats();

    assertThat(to.remote(from).codecErrors()).as("codec errors, %s", way).isZero();
    assertThat(audio.onTimeFraction()).as("audio on time, %s", way).isGreaterThanOrEqualTo(0.99);
    assertThat(audio.framesOnTime())
        .as("audio frames, %s", way)
        .isGreaterThan(50L * END_SECOND * 99 / 100);
    assertThat(to.widthsFrom(from, FALL_SECOND, END_SECOND).size())
        .as("pictures after the fall, %s", way)
        .isGreaterThan(10 * (END_SECOND - FALL_SECOND));
  }

  private static void assertFullPicture(VirtualCaller to, VirtualCaller from) {
    for (int second = 2; second < END_SECOND; second++) {
      assertThat(to.widthsFrom(from, second, second + 1))
          .as("second %d", second)
          .hasSizeGreaterThanOrEqualTo(FORMAT.framesPerSecond() - 1)
          .containsOnly(FORMAT.size().width());
    }
  }
}
