package dev.punctual.rooms;

import static dev.punctual.rooms.Reliability.LOSSY;
import static dev.punctual.rooms.Reliability.RELIABLE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.punctual.media.TrackSpec;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ParticipantsTest extends RoomFixture {
  @Test
  void participantsComeChangeAndGo() {
    ModelCaller ada = join("ada");
    network.runUntil(0.5);
    ModelCaller namesake = join("ada");
    namesake.room.setMetadata("new here");
    LocalTrack microphone = namesake.speak();
    network.runUntil(1);
    assertThat(ada.participant("ada 2").metadata()).isEqualTo("new here");
    namesake.room.setMetadata("hand up");
    network.runUntil(1.5);
    microphone.close();
    network.runUntil(2);
    namesake.room.close();
    network.runUntil(2.2);

    assertThat(ada.events)
        .containsExactly(
            "joined as ada",
            "ada 2 came",
            "ada 2/microphone started",
            "ada 2 is hand up",
            "ada 2/microphone ended",
            "ada 2 left");
    assertThat(namesake.events)
        .containsExactly("joined as ada 2", "ada came", "ada left", "closed");
    assertThat(namesake.failure).isNull();
  }

  @Test
  void leavingWhileJoiningLeavesNoSeatBehind() {
    ModelCaller ada = join("ada");
    for (int millis = 0; millis <= 60; millis += 10) {
      ModelCaller hasty = join("hasty");
      network.advanceMillis(millis);
      hasty.room.close();
      network.advanceMillis(300);
      assertThat(hasty.closed).isTrue();
      assertThat(ada.present).isEmpty();
    }
  }

  @Test
  void aMuteGivesItsRateToTheOtherTracksAtOnce() {
    ModelCaller ada = join("ada", slow(1e6));
    ModelCamera camera = ada.film();
    ModelCamera screen = ada.film(ModelCaller.CAMERA.withName("screen"), 30);
    ModelCaller bob = join("bob");
    network.runUntil(5);
    long shared = screen.bitsPerSecond;

    ((LocalTrack) camera.track).setMuted(true);
    network.advanceMillis(1);
    assertThat(camera.bitsPerSecond).isZero();
    assertThat(screen.bitsPerSecond).isGreaterThan(shared * 18 / 10);
    network.runUntil(6);
    assertThat(bob.tracks.get("ada/camera").isMuted()).isTrue();
    assertThat(bob.tracks.get("ada/camera").isReceiving()).isFalse();

    ((LocalTrack) camera.track).setMuted(false);
    network.runUntil(8);
    assertThat(bob.tracks.get("ada/camera").isReceiving()).isTrue();
    assertThat(bob.sink("ada/camera").between(5.5, 6)).isEmpty();
    assertThat(bob.sink("ada/camera").between(6, 6.6)).isNotEmpty();
  }

  @Test
  void speakersAreReportedLoudestFirstUntilTheyFallSilentOrMute() {
    List<ModelCaller> callers = List.of(join("ada"), join("bob"), join("cy"));
    List<LocalTrack> microphones = callers.stream().map(ModelCaller::speak).toList();
    callers.forEach(caller -> caller.level = 0.001);
    network.runUntil(1);
    assertThat(callers.get(2).speakers).isEmpty();

    callers.get(0).level = 0.05;
    callers.get(1).level = 0.4;
    network.runUntil(1.3);
    for (ModelCaller caller : callers) {
      assertThat(caller.speakers).map(Participant::identity).containsExactly("bob", "ada");
    }
    assertThat(callers.get(0).room.self().isSpeaking()).isTrue();

    microphones.get(1).setMuted(true);
    network.runUntil(1.6);
    assertThat(callers.get(2).speakers).map(Participant::identity).containsExactly("ada");
    callers.get(0).level = 0;
    network.runUntil(2.8);
    assertThat(callers.get(2).speakers).isEmpty();
  }

  @Test
  void messagesReachAllOrOneAndTheReliableOnesSurviveLoss() {
    ModelCaller ada = join("ada", GOOD.loss(0.1));
    ModelCaller bob = join("bob", GOOD.loss(0.1));
    ModelCaller cy = join("cy");
    assertThat(ada.room.send(new byte[1], RELIABLE)).as("before it has joined").isFalse();
    network.runUntil(2);
    for (int i = 0; i < 100; i++) {
      assertThat(ada.room.send(("all " + i).getBytes(UTF_8), RELIABLE)).isTrue();
    }
    ada.room.sendTo(ada.participant("cy"), "you".getBytes(UTF_8), RELIABLE);
    network.runUntil(5);
    cy.room.sendTo(cy.participant("bob"), "pointer".getBytes(UTF_8), LOSSY);
    network.runUntil(6);

    List<String> all = IntStream.range(0, 100).mapToObj(i -> "ada: all " + i).toList();
    assertThat(bob.messages).startsWith(all.toArray(String[]::new)).hasSize(101);
    assertThat(bob.messages).endsWith("cy: pointer");
    assertThat(cy.messages).startsWith(all.toArray(String[]::new)).hasSize(101);
    assertThat(cy.messages).endsWith("ada: you");
    assertThat(ada.messages).isEmpty();
  }

  @Test
  void aLossyMessageIsGivenUpInAnOutageThatAReliableOneOutlasts() {
    ModelCaller ada = join("ada");
    ModelCaller bob = join("bob", GOOD.outage(1, 3));
    network.runUntil(1.1);
    ada.room.send("lossy".getBytes(UTF_8), LOSSY);
    ada.room.send("reliable".getBytes(UTF_8), RELIABLE);
    network.runUntil(6);

    assertThat(bob.messages).containsExactly("ada: reliable");
  }

  @Test
  void aLastMessageArrivesBeforeItsSenderLeaves() {
    ModelCaller ada = join("ada");
    ModelCaller bob = join("bob");
    network.runUntil(1);
    ada.room.send(new byte[Room.MAX_MESSAGE_BYTES / 2], RELIABLE);
    ada.room.close();
    network.runUntil(3);

    assertThat(bob.messages).hasSize(1);
    assertThat(bob.present).isEmpty();
  }

  @Test
  void aSenderInAHurryIsToldToWaitAndStaysInTheRoom() {
    ModelCaller ada = join("ada");
    ModelCaller bob = join("bob");
    network.runUntil(1);
    int sent = 0;
    for (int round = 0; round < 20; round++) {
      while (ada.room.send(new byte[1], RELIABLE)) {
        sent++;
      }
      network.advanceMillis(100);
    }
    network.runUntil(5);

    assertThat(sent).isBetween(1300, 1400);
    assertThat(bob.messages).hasSize(sent);
  }

  @Test
  void statisticsAddUpForEachTrackAndTheConnection() {
    ModelCaller ada = join("ada");
    ModelCaller bob = join("bob");
    LocalTrack microphone = ada.speak();
    network.runUntil(2);
    bob.room.reconnect();
    network.runUntil(4);
    microphone.setMuted(true);
    network.runUntil(5);

    int heard = bob.sink("ada/microphone").frames.size();
    assertThat(heard).isBetween(175, 200);
    assertThat(bob.tracks.get("ada/microphone").stats().framesOnTime()).isEqualTo(heard);
    assertThat(bob.room.stats().received().bytes()).isEqualTo(80L * heard);
    assertThat(bob.room.stats().reconnections()).isOne();
    assertThat(ada.room.stats().sent()).isEqualTo(microphone.stats());
    assertThat(microphone.stats().framesOnTime()).isBetween(195L, 200L);
    assertThat(ada.room.stats().network().orElseThrow().roundTrip())
        .isBetween(ofMillis(40), ofMillis(70));
  }

  @Test
  void mistakesAreRefusedWhereTheyAreMade() {
    Room room = join("ada").room;
    LocalTrack camera = room.publish(ModelCaller.CAMERA);
    LocalTrack microphone = room.publish(ModelCaller.MICROPHONE);
    List<Runnable> mistakes =
        List.of(
            () -> room.publish(ModelCaller.CAMERA),
            () -> room.publish(TrackSpec.data("chat")),
            () -> room.setMetadata("é".repeat(513)),
            () -> room.send(new byte[Room.MAX_MESSAGE_BYTES + 1], LOSSY),
            () -> camera.setLevel(0.5),
            () -> camera.addLayer(1280, 720, 100_000, rate -> {}),
            () -> camera.addLayer(320, 180, 0, rate -> {}),
            () -> microphone.setLevel(Double.NaN),
            () -> microphone.addLayer(320, 180, 100_000, rate -> {}),
            () -> Room.builder("a\nb", "ada"),
            () -> Room.builder("room", "ada").encryptionKey(new byte[15]));
    mistakes.forEach(mistake -> assertThatIllegalArgumentException().isThrownBy(mistake::run));

    camera.addLayer(640, 360, 400_000, rate -> {});
    camera.addLayer(320, 180, 100_000, rate -> {});
    assertThatIllegalStateException().isThrownBy(() -> camera.addLayer(2, 2, 50_000, rate -> {}));
    for (int i = 2; i < Room.MAX_TRACKS; i++) {
      room.publish(ModelCaller.MICROPHONE.withName("more " + i));
    }
    assertThatIllegalStateException()
        .isThrownBy(() -> room.publish(ModelCaller.MICROPHONE.withName("too many")));
    network.runUntil(1);
    assertThat(room.state()).isEqualTo(Room.State.JOINED);
  }
}
