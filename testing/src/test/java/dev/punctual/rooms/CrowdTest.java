package dev.punctual.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import dev.punctual.relay.Grant;
import dev.punctual.testing.internal.VirtualRelay;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The largest rooms. Frames are few and small, to keep the tests quick. */
class CrowdTest extends RoomFixture {
  private static final TrackSpec CAMERA = ModelCaller.CAMERA.withRateRange(30_000, 30_000);

  /** Whose frames of a kind the caller got in the last second. */
  private Set<String> gets(ModelCaller caller, TrackKind kind) {
    return caller.tracks.entrySet().stream()
        .filter(track -> track.getValue().spec().kind() == kind)
        .filter(track -> !caller.sink(track.getKey()).between(now() - 0.6, now()).isEmpty())
        .map(track -> track.getValue().participant().identity())
        .collect(Collectors.toSet());
  }

  @Test
  void aHundredCallersGetTheLoudestAndThoseTheyAskFor() {
    List<ModelCaller> callers = new ArrayList<>();
    List<ModelCamera> cameras = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      ModelCaller caller = join("c" + i);
      caller.level = 0;
      caller.speak(4);
      cameras.add(caller.film(CAMERA, 4));
      callers.add(caller);
    }
    network.runUntil(0.8);
    for (int i = 90; i < 100; i++) {
      callers.get(i).level = Math.pow(0.4, (99 - i) / 2.0);
    }
    ModelCaller curious = callers.get(0);
    curious.tracks.get("c50/microphone").subscribe();
    curious.tracks.get("c51/camera").setShownSize(320, 180);
    curious.tracks.get("c99/microphone").unsubscribe();
    network.runUntil(2.6);

    List<String> loudest = List.of("c99", "c98", "c97", "c96", "c95", "c94");
    assertThat(callers).allMatch(caller -> caller.present.size() == 99);
    assertThat(callers).allMatch(caller -> caller.tracks.size() == 198);
    for (ModelCaller caller : callers.subList(20, 90)) {
      assertThat(caller.speakers).map(Participant::identity).isEqualTo(loudest);
      assertThat(gets(caller, TrackKind.AUDIO)).containsExactlyInAnyOrderElementsOf(loudest);
      assertThat(gets(caller, TrackKind.VIDEO)).hasSize(16).containsAll(loudest);
    }
    assertThat(gets(curious, TrackKind.AUDIO))
        .containsExactlyInAnyOrder("c50", "c98", "c97", "c96", "c95", "c94");
    assertThat(gets(curious, TrackKind.VIDEO)).contains("c51");
    assertThat(cameras).filteredOn(camera -> camera.bitsPerSecond > 0).hasSize(17);
  }

  @Test
  void fiveHundredViewersWatchOneSender() {
    relay =
        new VirtualRelay(
            network,
            request ->
                request.identity().equals("sender")
                    ? Grant.caller("sender")
                    : Grant.viewer(request.identity()));
    ModelCaller sender = join("sender");
    sender.speak(5);
    ModelCamera camera = sender.film(CAMERA, 5);
    List<ModelCaller> viewers = new ArrayList<>();
    for (int i = 0; i < 500; i++) {
      viewers.add(join("v" + i));
      network.advanceMillis(2);
    }
    network.runUntil(3.2);

    assertThat(sender.present).hasSize(500);
    for (ModelCaller viewer : viewers) {
      assertThat(viewer.events).hasSize(4);
      assertThat(viewer.sink("sender/camera").between(2.2, 3.2)).hasSize(5);
      assertThat(viewer.sink("sender/microphone").between(2.2, 3.2)).hasSize(5);
    }
    assertThat(camera.keyFrameSeconds).hasSizeLessThan(5);
  }
}
