package dev.punctual.rooms;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.media.TrackKind;
import dev.punctual.rooms.internal.sframe.RoomKey;
import dev.punctual.testing.internal.VirtualNetwork;
import dev.punctual.testing.internal.VirtualRelay;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random joins, leaves, mutes, wishes, outages and restarts. In the end everyone gets exactly what
 * it asked for, and once all have left nothing is running. {@code -Drooms.seeds=N} runs more.
 */
class RandomRoomTest extends RoomFixture {
  private static final int MOST_CALLERS = 6;
  private static final int FRAMES_PER_SECOND = 5;
  private static final int[] WIDTHS = {1280, 640, 320, 0};
  private static final int HIDDEN = 3;

  /** What a caller last said of a remote track. */
  private static final class Asked {
    boolean unsubscribed;
    int layer;
  }

  /** A caller, and what it has done. */
  private static final class Actor {
    final Map<RemoteTrack, Asked> asked = new HashMap<>();
    final List<ModelCamera> layers = new ArrayList<>();
    ModelCaller caller;
    LocalTrack microphone;
    LocalTrack camera;

    Asked of(RemoteTrack track) {
      return asked.computeIfAbsent(track, unused -> new Asked());
    }

    String name() {
      return caller.room.self().identity();
    }
  }

  private final List<Actor> actors = new ArrayList<>();
  private final List<Actor> everyone = new ArrayList<>();
  private SplittableRandom random;
  private RoomKey key;

  static LongStream seeds() {
    return LongStream.rangeClosed(1, Long.getLong("rooms.seeds", 3));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void everyoneEndsUpWithWhatItAskedForAndNothingLeaks(long seed) {
    random = new SplittableRandom(seed);
    network = new VirtualNetwork(seed);
    relay = new VirtualRelay(network);
    key = seed % 3 == 0 ? new RoomKey(new byte[16]) : null;
    for (int step = 0; step < 150; step++) {
      act();
      network.advanceMillis(random.nextBoolean() ? random.nextInt(30) : random.nextInt(1000));
    }
    if (!relay.isRunning()) {
      relay.start();
    }
    actors.forEach(actor -> actor.caller.dialer.setCut(false));
    network.advanceMillis(40_000);
    // A first attempt that an outage ended is not repeated.
    actors.removeIf(actor -> actor.caller.events.equals(List.of("closed")));

    assertThat(relay.core().participants("room"))
        .containsExactlyInAnyOrderElementsOf(actors.stream().map(Actor::name).toList());
    actors.forEach(this::assertGetsWhatItAskedFor);
    actors.forEach(this::assertEncodesOnlyWhatIsNeeded);

    actors.forEach(actor -> actor.caller.room.close());
    network.advanceMillis(30_000);
    assertThat(everyone).allMatch(actor -> actor.caller.closed && actor.caller.tracks.isEmpty());
    assertThat(relay.core().rooms()).isEmpty();
    assertThat(relay.openConnections()).isZero();
    assertThat(network.pendingAlarms()).isZero();
  }

  private void act() {
    int choice = random.nextInt(100);
    if (actors.size() < 2 || (choice < 10 && actors.size() < MOST_CALLERS)) {
      add();
      return;
    }
    Actor actor = actors.get(random.nextInt(actors.size()));
    if (choice < 15) {
      actors.remove(actor);
      actor.caller.room.close();
    } else if (choice < 25) {
      actor.caller.dialer.setCut(random.nextInt(3) == 0);
    } else if (choice < 28) {
      actor.caller.room.reconnect();
    } else if (choice < 30 || !relay.isRunning()) {
      restartStep();
    } else if (choice < 45) {
      LocalTrack track = random.nextBoolean() ? actor.microphone : actor.camera;
      track.setMuted(!track.isMuted());
    } else if (choice < 55) {
      actor.camera.close();
      film(actor);
    } else if (choice < 60) {
      actor.caller.room.setMetadata("at " + now());
    } else if (choice < 68) {
      actor.caller.level = random.nextBoolean() ? 0 : random.nextDouble(0.02, 1);
    } else {
      wish(actor);
    }
  }

  private void add() {
    Actor actor = new Actor();
    actor.caller =
        new ModelCaller(
            network,
            relay.dialer(
                GOOD.delay(ofMillis(random.nextInt(2, 80))).loss(random.nextInt(3) / 100.0)),
            settings("name" + random.nextInt(4), "", key));
    actor.microphone = actor.caller.speak(FRAMES_PER_SECOND);
    film(actor);
    actors.add(actor);
    everyone.add(actor);
  }

  private void film(Actor actor) {
    ModelCamera large =
        actor.caller.film(ModelCaller.CAMERA.withRateRange(30_000, 50_000), FRAMES_PER_SECOND);
    actor.camera = (LocalTrack) large.track;
    actor.layers.clear();
    actor.layers.add(large);
    for (int mark = 1, count = random.nextInt(3); mark <= count; mark++) {
      actor.layers.add(
          actor.caller.addLayer(large, mark, 40_000 - 5_000L * mark, FRAMES_PER_SECOND));
    }
  }

  private void restartStep() {
    if (!relay.isRunning()) {
      relay.start();
    } else if (random.nextBoolean()) {
      relay.stop();
    } else {
      relay.kill();
    }
  }

  private void wish(Actor actor) {
    List<String> names = actor.caller.tracks.keySet().stream().sorted().toList();
    if (names.isEmpty()) {
      return;
    }
    RemoteTrack track = actor.caller.tracks.get(names.get(random.nextInt(names.size())));
    Asked asked = actor.of(track);
    if (track.spec().kind() == TrackKind.VIDEO && random.nextInt(4) > 0) {
      asked.layer = random.nextInt(WIDTHS.length);
      track.setShownSize(WIDTHS[asked.layer], WIDTHS[asked.layer] * 9 / 16);
    } else if (asked.unsubscribed) {
      asked.unsubscribed = false;
      track.subscribe();
    } else {
      asked.unsubscribed = true;
      track.unsubscribe();
    }
  }

  /** The mark of the frames that a viewer should get from a sender's track; -1 for none. */
  private int expectedMark(Actor viewer, Actor sender, LocalTrack track) {
    Asked asked = viewer.of(viewer.caller.tracks.get(sender.name() + "/" + track.spec().name()));
    return track.isMuted() || asked.unsubscribed || asked.layer == HIDDEN
        ? -1
        : Math.min(asked.layer, sender.layers.size() - 1);
  }

  private List<Actor> others(Actor actor) {
    return actors.stream().filter(other -> !other.equals(actor)).toList();
  }

  private void assertGetsWhatItAskedFor(Actor viewer) {
    ModelCaller caller = viewer.caller;
    assertThat(caller.room.state()).isEqualTo(Room.State.JOINED);
    assertThat(caller.room.participants())
        .containsExactlyInAnyOrderElementsOf(caller.present)
        .hasSize(actors.size() - 1);
    assertThat(caller.tracks).hasSize(2 * (actors.size() - 1));
    assertThat(caller.speakers)
        .map(Participant::identity)
        .containsExactlyInAnyOrderElementsOf(
            actors.stream()
                .filter(actor -> actor.caller.level > 0 && !actor.microphone.isMuted())
                .map(Actor::name)
                .toList());
    for (Actor sender : others(viewer)) {
      assertThat(caller.participant(sender.name()).metadata())
          .isEqualTo(sender.caller.room.self().metadata());
      for (LocalTrack track : List.of(sender.microphone, sender.camera)) {
        String name = sender.name() + "/" + track.spec().name();
        String what = name + " at " + viewer.name();
        int mark = expectedMark(viewer, sender, track);
        List<Integer> marks = caller.sink(name).marks(now() - 10, now());
        assertThat(caller.tracks.get(name).isMuted()).as(what).isEqualTo(track.isMuted());
        assertThat(caller.tracks.get(name).isReceiving()).as(what).isEqualTo(mark >= 0);
        if (mark < 0) {
          assertThat(marks).as(what).isEmpty();
        } else {
          assertThat(marks).as(what).hasSizeGreaterThan(7 * FRAMES_PER_SECOND).containsOnly(mark);
        }
      }
    }
  }

  private void assertEncodesOnlyWhatIsNeeded(Actor sender) {
    for (ModelCamera layer : sender.layers) {
      boolean needed =
          others(sender).stream()
              .anyMatch(viewer -> expectedMark(viewer, sender, sender.camera) == layer.mark);
      assertThat(layer.bitsPerSecond > 0).as(sender.name() + " " + layer.mark).isEqualTo(needed);
    }
  }
}
