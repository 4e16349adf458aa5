package dev.punctual.rooms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.punctual.CloseReason;
import dev.punctual.relay.Authorizer;
import dev.punctual.relay.Grant;
import dev.punctual.relay.JoinRequest;
import dev.punctual.relay.RefusedException;
import dev.punctual.relay.RelayListener;
import dev.punctual.relay.internal.RelaySettings;
import dev.punctual.testing.internal.VirtualRelay;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AccessTest extends RoomFixture implements Authorizer, RelayListener {
  private final List<String> log = new ArrayList<>();
  private boolean databaseDown;

  @BeforeEach
  void startRelay() {
    relay = new VirtualRelay(network, new RelaySettings(this, this, 4));
  }

  /** A token is a right, an identity, and the second at which it expires. */
  @Override
  public Grant authorize(JoinRequest request) throws RefusedException {
    if (databaseDown) {
      throw new IllegalStateException("the database is down, as this test wants");
    }
    String[] parts = request.token().split(" ", -1);
    if (parts.length < 3 || now() > Double.parseDouble(parts[2])) {
      throw new RefusedException("no good\ntoken");
    }
    return parts[0].equals("watch") ? Grant.viewer(parts[1]) : Grant.caller(parts[1]);
  }

  @Override
  public Optional<String> renew(String room, Grant grant) {
    return Optional.of(
        (grant.canPublish() ? "call " : "watch ") + grant.identity() + " " + (now() + 600));
  }

  @Override
  public void onJoined(String room, String identity) {
    log.add(identity + " joined " + room);
  }

  @Override
  public void onLeft(String room, String identity, String reason) {
    log.add(identity + " left: " + reason);
  }

  @Override
  public void onRefused(String reason) {
    log.add("refused: " + reason);
  }

  private ModelCaller joinWith(String token) {
    ModelCaller caller = join(settings("anyone", token, null));
    network.advanceMillis(300);
    return caller;
  }

  @Test
  void theGrantNamesTheParticipantAndARefusalSaysWhy() {
    ModelCaller ada = joinWith("call ada 9");
    ModelCaller stranger = joinWith("");

    assertThat(ada.events).containsExactly("joined as ada");
    assertThat(stranger.failure.kind()).isEqualTo(RoomException.Kind.REFUSED);
    assertThat(stranger.failure).hasMessage("no good token");
    assertThat(log).containsExactly("ada joined room", "refused: no good token");
  }

  @Test
  void viewersSeeCallersButNotEachOtherAndCannotPublish() {
    ModelCaller ada = joinWith("call ada 9");
    ada.speak();
    ModelCaller viewer = join(settings("anyone", "watch viewer 9", null));
    viewer.speak();
    PlainCaller plain = new PlainCaller(network, relay, GOOD, "room\nanyone\nwatch plain 9");
    plain.speak();
    network.runUntil(1);
    ada.room.send("hello".getBytes(UTF_8), Reliability.RELIABLE);
    network.runUntil(2);

    assertThat(ada.present).hasSize(2).noneMatch(Participant::canPublish);
    assertThat(ada.tracks).isEmpty();
    assertThat(viewer.present).map(Participant::identity).containsExactly("ada");
    assertThat(viewer.messages).containsExactly("ada: hello");
    assertThat(viewer.sink("ada/microphone").frames).isNotEmpty();
    assertThat(plain.tracks).containsOnlyKeys("/joined", "ada/microphone");
    assertThat(viewer.room.send(new byte[1], Reliability.RELIABLE)).isFalse();
    assertThatIllegalStateException().isThrownBy(viewer::film);
  }

  @Test
  void anIdentityThatJoinsAgainTakesItsOwnPlaceEvenIfTheFirstDidNotHear() {
    ModelCaller bob = joinWith("call bob 99");
    ModelCaller laptop = joinWith("call ada 99");
    laptop.dialer.setCut(true);
    ModelCaller phone = joinWith("call ada 99");
    network.runUntil(8);
    laptop.dialer.setCut(false);
    network.runUntil(14);

    assertThat(laptop.failure).hasMessage("ada joined from somewhere else");
    assertThat(phone.events).containsExactly("joined as ada", "bob came");
    assertThat(bob.events).containsExactly("joined as bob", "ada came", "ada left", "ada came");
  }

  @Test
  void aCallOutlastsItsToken() {
    ModelCaller ada = joinWith("call ada 1");
    network.runUntil(1000);
    relay.stop();
    relay.start();
    network.runUntil(1002);

    assertThat(ada.events).containsExactly("joined as ada", "reconnecting", "reconnected");
  }

  @Test
  void anAuthorizerThatFailsEndsNoCall() {
    ModelCaller ada = joinWith("call ada 9");
    databaseDown = true;
    ada.room.reconnect();
    ModelCaller newcomer = joinWith("call bob 9");
    databaseDown = false;
    network.runUntil(3);

    assertThat(ada.events).containsExactly("joined as ada", "reconnecting", "reconnected");
    assertThat(newcomer.failure.kind()).isEqualTo(RoomException.Kind.UNREACHABLE);
    assertThat(newcomer.failure).hasMessage("the relay could not check the request");
  }

  @Test
  void aFullRoomRefusesNewcomersButTakesBackItsOwn() {
    List<ModelCaller> callers = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      callers.add(joinWith("call m" + i + " 9"));
    }
    callers.get(0).room.reconnect();
    network.advanceMillis(500);

    assertThat(callers.get(4).failure).hasMessage("room room is full (4)");
    assertThat(callers.get(0).room.state()).isEqualTo(Room.State.JOINED);
  }

  @Test
  void oneWhoIsRemovedHearsWhyAndStaysAway() {
    ModelCaller ada = joinWith("call ada 9");
    assertThat(relay.core().remove("room", "bob", "no")).isFalse();
    assertThat(relay.core().remove("room", "ada", "the host said so")).isTrue();
    network.runUntil(5);

    assertThat(ada.failure.kind()).isEqualTo(RoomException.Kind.REFUSED);
    assertThat(ada.failure).hasMessage("the host said so");
    assertThat(log).containsExactly("ada joined room", "ada left: the host said so");
    assertThat(relay.core().rooms()).isEmpty();
  }

  @Test
  void aConnectionThatNeverAsksIsTurnedAway() {
    PlainCaller idle = new PlainCaller(network, relay, GOOD, null);
    network.runUntil(11);

    assertThat(idle.closed.kind()).isEqualTo(CloseReason.Kind.REFUSED);
  }
}
