package dev.punctual.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.media.Playout;
import dev.punctual.rooms.internal.client.RoomSettings;
import dev.punctual.rooms.internal.protocol.JoinLines;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReconnectionTest extends RoomFixture {
  private ModelCaller joinWithMedia(String name) {
    ModelCaller caller = join(name);
    caller.speak(10);
    caller.film(ModelCaller.CAMERA.withRateRange(50_000, 50_000), 10);
    return caller;
  }

  private void assertGets(ModelCaller receiver, String sender) {
    assertThat(receiver.sink(sender + "/microphone").between(now() - 1, now()))
        .hasSizeBetween(9, 11);
    assertThat(receiver.sink(sender + "/camera").between(now() - 1, now())).hasSizeBetween(9, 11);
  }

  @Test
  void theOthersNoticeNothingButSilenceOfAnOutage() {
    ModelCaller ada = joinWithMedia("ada");
    ModelCaller bob = joinWithMedia("bob");
    network.runUntil(2);
    ada.events.clear();
    bob.events.clear();
    ada.dialer.setCut(true);
    network.runUntil(12);
    assertThat(ada.room.state()).isEqualTo(Room.State.RECONNECTING);
    assertThat(ada.room.stats().network()).isEmpty();
    assertThat(ada.room.send(new byte[1], Reliability.RELIABLE)).isFalse();
    ada.dialer.setCut(false);
    network.runUntil(18);

    assertThat(ada.events).containsExactly("reconnecting", "reconnected");
    assertThat(bob.events).isEmpty();
    assertGets(ada, "bob");
    assertGets(bob, "ada");
  }

  @Test
  void whatChangedDuringAnOutageIsToldAfterIt() {
    ModelCaller ada = join("ada");
    LocalTrack old = ada.room.publish(ModelCaller.MICROPHONE.withName("old"));
    ModelCaller bob = join("bob");
    ModelCaller cy = join("cy");
    network.runUntil(1);
    ada.dialer.setCut(true);
    network.runUntil(8);
    ada.events.clear();
    bob.events.clear();
    old.close();
    ada.speak().setMuted(true);
    ada.room.setMetadata("back");
    cy.room.close();
    join("dee");
    network.runUntil(9);
    ada.dialer.setCut(false);
    network.runUntil(14);

    assertThat(ada.events).containsExactly("reconnected", "dee came", "cy left");
    assertThat(bob.events).endsWith("ada is back", "ada/old ended", "ada/microphone started");
    assertThat(bob.tracks.get("ada/microphone").isMuted()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCallGoesOnAfterARelaysRestartWithTheSameNamesAndTracks(boolean killed) {
    ModelCaller first = joinWithMedia("guest");
    network.runUntil(1);
    ModelCaller second = joinWithMedia("guest");
    network.runUntil(2);
    List.of(first, second).forEach(caller -> caller.events.clear());
    // So the second is back before the first, and must not take its name.
    first.dialer.setCut(true);
    if (killed) {
      relay.kill();
    } else {
      relay.stop();
    }
    network.runUntil(4);
    relay.start();
    network.runUntil(9);
    first.dialer.setCut(false);
    network.runUntil(30);

    assertThat(first.events).containsExactly("reconnecting", "reconnected");
    assertThat(second.events).containsExactly("reconnecting", "reconnected");
    assertGets(first, "guest 2");
    assertGets(second, "guest");
  }

  @Test
  void whoeverDoesNotComeBackIsLetGo() {
    ModelCaller ada = join("ada");
    ModelCaller bob = join("bob");
    ModelCaller cy = join("cy");
    network.runUntil(1);
    bob.dialer.setCut(true);
    network.runUntil(23);
    assertThat(ada.present).map(Participant::identity).containsExactly("cy");

    cy.dialer.setCut(true);
    relay.stop();
    relay.start();
    network.runUntil(40);
    assertThat(ada.present).isEmpty();
    assertThat(relay.core().participants("room")).containsExactly("ada");
  }

  @Test
  void itGivesUpWhenItsPatienceEnds() {
    JoinLines lines = new JoinLines("room", "ada", "");
    ModelCaller ada =
        join(new RoomSettings(lines, "", null, Playout.adaptive(), Duration.ofSeconds(20)));
    ModelCaller hasty = join(new RoomSettings(lines, "", null, Playout.adaptive(), Duration.ZERO));
    network.runUntil(1);
    relay.stop();
    network.runUntil(2);
    assertThat(hasty.closed).isTrue();
    network.runUntil(20.9);
    assertThat(ada.closed).isFalse();
    network.runUntil(21.1);

    assertThat(ada.closed).isTrue();
    assertThat(ada.failure.kind()).isEqualTo(RoomException.Kind.UNREACHABLE);
    assertThat(ada.failure).hasMessage("could not reconnect: no answer");
  }

  @Test
  void aFirstAttemptIsNotRepeated() {
    relay.stop();
    ModelCaller ada = join("ada");
    network.runUntil(2);

    assertThat(ada.events).containsExactly("closed");
    assertThat(ada.failure.kind()).isEqualTo(RoomException.Kind.UNREACHABLE);
  }

  @Test
  void aChangeOfNetworkCostsUnderASecondHoweverOftenItIsReported() {
    ModelCaller ada = joinWithMedia("ada");
    ModelCaller bob = joinWithMedia("bob");
    network.runUntil(3);
    bob.events.clear();
    ada.dialer.connection().setCut(true);
    for (int i = 0; i < 5; i++) {
      ada.room.reconnect();
      network.advanceMillis(i * 15L);
    }
    network.runUntil(5);

    assertThat(bob.events).isEmpty();
    assertGets(ada, "bob");
    assertGets(bob, "ada");
  }
}
