package dev.punctual.rooms;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.CloseReason;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.media.Playout;
import dev.punctual.relay.Authorizer;
import dev.punctual.relay.Grant;
import dev.punctual.relay.RefusedException;
import dev.punctual.relay.RelayListener;
import dev.punctual.relay.internal.RelaySettings;
import dev.punctual.relay.internal.fleet.Peer;
import dev.punctual.rooms.internal.client.RoomSettings;
import dev.punctual.rooms.internal.protocol.JoinLines;
import dev.punctual.testing.internal.VirtualDialer;
import dev.punctual.testing.internal.VirtualFleet;
import dev.punctual.testing.internal.VirtualNetwork;
import dev.punctual.testing.internal.VirtualRelay;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Three relays in virtual time. A dead one is silent, which is the slowest way to fail. */
class FleetTest {
  private static final int FRAMES_PER_SECOND = 10;

  private final VirtualNetwork network = new VirtualNetwork(1);
  private final VirtualFleet fleet = new VirtualFleet(network);
  private final List<String> notices = new ArrayList<>();
  private Authorizer authorizer = Authorizer.open();
  private LinkSpec link = RoomFixture.GOOD;
  private Duration patience = RoomSettings.DEFAULT_PATIENCE;
  private Consumer<VirtualDialer> eachDialer = dialer -> {};
  private final VirtualRelay a = addRelay("a");
  private final VirtualRelay b = addRelay("b");
  private final VirtualRelay c = addRelay("c");

  @BeforeEach
  void letTheRelaysMeet() {
    network.advanceMillis(1100);
  }

  private VirtualRelay addRelay(String host) {
    RelayListener log =
        new RelayListener() {
          @Override
          public void onNotice(String words) {
            notices.add(host + ": " + words);
          }
        };
    return fleet.add(host, new RelaySettings(request -> authorizer.authorize(request), log, 600));
  }

  private ModelCaller watch(VirtualRelay entry, String room, String name) {
    VirtualDialer dialer = entry.dialer(link);
    dialer.handshakeMicros = 50_000;
    dialer.failedHandshakeMicros = 10_000_000;
    eachDialer.accept(dialer);
    JoinLines lines = new JoinLines(room, name, "");
    return new ModelCaller(
        network, dialer, new RoomSettings(lines, "", null, Playout.adaptive(), patience));
  }

  private ModelCaller join(VirtualRelay entry, String room, String name) {
    ModelCaller caller = watch(entry, room, name);
    caller.speak(FRAMES_PER_SECOND);
    return caller;
  }

  /** Ada opens the room on the first relay, and Bob comes in by the second. */
  private List<ModelCaller> call() {
    ModelCaller ada = join(a, "room", "ada");
    network.advanceMillis(500);
    ModelCaller bob = join(b, "room", "bob");
    network.advanceMillis(1500);
    assertThat(holders("room")).containsExactly(a);
    return List.of(ada, bob);
  }

  private double now() {
    return network.nowMicros() / 1e6;
  }

  private List<VirtualRelay> holders(String room) {
    return fleet.relays.stream().filter(relay -> relay.core().rooms().contains(room)).toList();
  }

  private static Sink sound(ModelCaller receiver, ModelCaller sender) {
    return receiver.sink(sender.room.self().identity() + "/microphone");
  }

  private void assertTogether(List<ModelCaller> callers) {
    for (ModelCaller receiver : callers) {
      for (ModelCaller sender : callers) {
        if (!sender.equals(receiver)) {
          assertThat(sound(receiver, sender).between(now() - 0.3, now()))
              .as("%s hears %s", receiver.room, sender.room)
              .isNotEmpty();
        }
      }
    }
  }

  private double longestGapSeconds(Sink sink, double fromSecond) {
    double longest = 0;
    double last = fromSecond;
    for (Sink.Got got : sink.between(fromSecond, now())) {
      longest = Math.max(longest, got.second() - last);
      last = got.second();
    }
    return Math.max(longest, now() - last);
  }

  private boolean drainAndStop(VirtualRelay relay) {
    var drained = relay.membership().drain();
    for (int step = 0; step < 250 && !drained.isDone(); step++) {
      network.advanceMillis(100);
    }
    relay.stop();
    assertThat(drained).isDone();
    return drained.join();
  }

  private void cutOffTheDirectory() {
    fleet.relays.forEach(relay -> fleet.directory.cutOff.add(relay.address));
  }

  @Test
  void callersWhoJoinThreeRelaysInOneInstantMeet() {
    List<ModelCaller> callers =
        List.of(join(a, "room", "ada"), join(b, "room", "bob"), join(c, "room", "cy"));
    network.advanceMillis(1000);

    assertThat(holders("room")).hasSize(1);
    assertTogether(callers);
    callers.forEach(caller -> assertThat(caller.events).doesNotContain("reconnecting"));
    assertThat(fleet.relays.stream().mapToLong(VirtualRelay::openConnections).sum()).isEqualTo(3);
  }

  @Test
  void newRoomsGoToTheLeastLoadedEvenInABurst() {
    call();
    for (int room = 0; room < 6; room++) {
      watch(a, "new " + room, "cy");
    }
    network.advanceMillis(1000);

    assertThat(fleet.relays)
        .extracting(relay -> relay.core().rooms().size())
        .containsExactly(1, 3, 3);
  }

  @Test
  void anOverloadedRelayIsGivenNoRoomButLetsInTheRestOfOneThatCameToIt() {
    b.stop();
    c.stop();
    for (int i = 0; i < 7; i++) {
      join(a, "busy", "caller " + i);
    }
    network.advanceMillis(500);
    b.start();
    ModelCaller ada = watch(b, "room", "ada");
    eachDialer = dialer -> dialer.handshakeMicros = 1_900_000;
    ModelCaller slow = watch(b, "room", "slow");
    network.advanceMillis(2500);
    b.kill();
    ada.room.reconnect();
    while (holders("room").isEmpty() && now() < 20) {
      network.advanceMillis(50);
    }
    ModelProcessor processor = new ModelProcessor(network);
    a.core().load.watch(processor);
    processor.spend(1_000_000);
    network.every(10, micros -> processor.spend(100_000));
    network.advanceMillis(1000);
    assertThat(a.core().load.isOverloaded()).isTrue();
    assertThat(a.core().participants("room")).containsExactly("ada");
    network.advanceMillis(3000);
    assertThat(slow.events).contains("reconnected");

    c.start();
    eachDialer = dialer -> {};
    network.advanceMillis(100);
    new PlainCaller(network, a, link, "new\nold");
    network.advanceMillis(500);
    assertThat(holders("new")).containsExactly(c);
  }

  @Test
  void aCallerThatIsRefusedLearnsNothingAndOpensNoRoom() {
    call();
    authorizer =
        request -> {
          throw new RefusedException("no");
        };
    eachDialer = dialer -> dialer.trusted = b.address::equals;
    ModelCaller stranger = watch(b, "room", "cy");
    network.advanceMillis(1000);

    assertThat(stranger.failure.kind()).isEqualTo(RoomException.Kind.REFUSED);
  }

  @Test
  void aRedirectDoesNotWidenTrust() {
    call();
    eachDialer = dialer -> dialer.trusted = b.address::equals;
    ModelCaller cy = watch(b, "room", "cy");
    network.advanceMillis(1000);

    assertThat(cy.failure.kind()).isEqualTo(RoomException.Kind.UNTRUSTED);
    assertThat(a.core().participants("room")).containsExactly("ada", "bob");
  }

  @Test
  void aCallerThatTrustsOnlyItsOwnRelayStillComesBackToIt() {
    eachDialer = dialer -> dialer.trusted = a.address::equals;
    ModelCaller ada = watch(a, "room", "ada");
    network.advanceMillis(1000);
    ada.dialer.setCut(true);
    network.advanceMillis(6000);
    ada.dialer.setCut(false);
    network.advanceMillis(4000);

    assertThat(ada.events).containsExactly("joined as ada", "reconnecting", "reconnected");
  }

  @Test
  void afterAKillTheCallersAreTogetherWithinTenSeconds() {
    List<ModelCaller> callers = call();
    callers.forEach(caller -> caller.events.clear());
    a.kill();
    network.advanceMillis(7000);

    assertTogether(callers);
    callers.forEach(
        caller -> assertThat(caller.events).containsExactly("reconnecting", "reconnected"));
  }

  @Test
  void thatHoldsWhenTwoOfTheThreeDieAtOnce() {
    List<ModelCaller> callers = call();
    a.kill();
    b.kill();
    network.advanceMillis(9900);

    assertThat(holders("room")).containsExactly(c);
    assertTogether(callers);
  }

  @Test
  void aNewcomerWhoIsSentToARelayThatHasJustDiedGetsIn() {
    List<ModelCaller> callers = new ArrayList<>(call());
    a.kill();
    callers.add(join(c, "room", "cy"));
    network.advanceMillis(9900);

    assertTogether(callers);
  }

  @Test
  void aNetworkWhoseHandshakesAreSlowerThanTheHurryStillJoins() {
    List<ModelCaller> callers = new ArrayList<>(call());
    eachDialer = dialer -> dialer.handshakeMicros = 2_500_000;
    callers.add(join(c, "room", "cy"));
    network.advanceMillis(12_000);

    assertTogether(callers);
  }

  @Test
  void aRollingRestartLeavesGapsOfUnderASecondEvenFarAway() {
    link = LinkSpec.rate(20e6).delay(ofMillis(100));
    eachDialer = dialer -> dialer.handshakeMicros = 600_000;
    patience = Duration.ZERO;
    List<ModelCaller> callers = List.of(join(a, "room", "ada"), join(b, "room", "bob"));
    network.advanceMillis(4000);
    double start = now();
    for (int restart = 0; restart < 3; restart++) {
      VirtualRelay holder = holders("room").get(0);
      assertThat(drainAndStop(holder)).isTrue();
      holder.start();
      network.advanceMillis(200);
    }

    assertThat(callers.get(0).room.stats().reconnections()).isEqualTo(3);
    assertThat(longestGapSeconds(sound(callers.get(0), callers.get(1)), start)).isLessThan(0.8);
    assertThat(longestGapSeconds(sound(callers.get(1), callers.get(0)), start)).isLessThan(0.8);
    callers.forEach(caller -> assertThat(caller.events).noneMatch(event -> event.endsWith("left")));
  }

  @Test
  void aMoveWaitsForASlowHandshakeButNotForEver() {
    List<ModelCaller> callers = call();
    ModelCaller stuck = watch(a, "room", "cy");
    network.advanceMillis(500);
    callers.get(1).dialer.handshakeMicros = 4_000_000;
    stuck.dialer.handshakeMicros = 60_000_000;
    double start = now();

    assertThat(drainAndStop(a)).isTrue();
    assertThat(now() - start).isLessThan(7.5);
    assertThat(longestGapSeconds(sound(callers.get(0), callers.get(1)), start)).isLessThan(0.4);
  }

  @Test
  void aDrainSpreadsItsRoomsAndTakesNoNewOnes() {
    b.stop();
    c.stop();
    authorizer = request -> Grant.viewer(request.identity());
    List<ModelCaller> callers = new ArrayList<>();
    for (int i = 0; i < 60; i++) {
      callers.add(watch(a, "room " + i / 2, "caller " + i));
    }
    network.advanceMillis(500);
    b.start();
    c.start();
    network.advanceMillis(100);
    Future<Boolean> drained = a.membership().drain();
    callers.add(watch(a, "late", "cy"));
    network.advanceMillis(600);
    assertThat(holders("late")).hasSize(1).doesNotContain(a);
    network.advanceMillis(2500);

    assertThat(drained).succeedsWithin(Duration.ZERO).isEqualTo(true);
    assertThat(a.openConnections()).isZero();
    assertThat(b.core().rooms().size()).isBetween(13, 18);
    assertThat(b.core().rooms().size() + c.core().rooms().size()).isEqualTo(31);
    assertThat(callers).allMatch(caller -> caller.room.state() == Room.State.JOINED);
  }

  @Test
  void aRoomWhoseNextRelayStopsMeanwhileGoesToTheThird() {
    List<ModelCaller> callers = call();
    double start = now();
    Future<Boolean> drained = a.membership().drain();
    network.advanceMillis(300);
    assertThat(drainAndStop(b)).isTrue();
    network.advanceMillis(2500);

    assertThat(drained).succeedsWithin(Duration.ZERO).isEqualTo(true);
    assertThat(holders("room")).containsExactly(c);
    assertThat(longestGapSeconds(sound(callers.get(0), callers.get(1)), start)).isLessThan(0.8);
  }

  @Test
  void theLastRelayGivesUpItsDrainAndSaysWhy() {
    call();
    b.stop();
    c.stop();
    double start = now();

    assertThat(drainAndStop(a)).isFalse();
    assertThat(now() - start).isLessThan(3.5);
    assertThat(notices).contains("a: cannot move 1 room: every relay of the fleet is stopping");
  }

  @Test
  void withoutTheDirectoryCallsGoOnAndANewRoomIsToldWhy() {
    List<ModelCaller> callers = new ArrayList<>(call());
    double start = now();
    cutOffTheDirectory();
    network.advanceMillis(20_000);
    assertThat(longestGapSeconds(sound(callers.get(0), callers.get(1)), start)).isLessThan(0.2);
    callers.get(1).room.reconnect();
    callers.add(join(a, "room", "cy"));
    ModelCaller dee = watch(b, "other", "dee");
    network.advanceMillis(1000);

    assertTogether(callers);
    assertThat(dee.failure.kind()).isEqualTo(RoomException.Kind.UNREACHABLE);
    assertThat(dee.failure).hasMessageContaining("Redis");
    assertThat(notices).filteredOn(words -> words.startsWith("a: ")).hasSize(1);
  }

  @Test
  void aDirectoryThatIsBackEmptyLearnsTheRoomsBeforeANewcomerCanOpenOneAgain() {
    List<ModelCaller> callers = new ArrayList<>(call());
    cutOffTheDirectory();
    network.advanceMillis(5000);
    fleet.directory.flush();
    fleet.directory.cutOff.clear();
    network.advanceMillis(200);
    callers.add(join(c, "room", "cy"));
    network.advanceMillis(3000);
    assertTogether(callers);

    fleet.directory.flush();
    callers.add(join(b, "room", "dee"));
    network.advanceMillis(3000);

    assertTogether(callers);
    assertThat(holders("room")).containsExactly(a);
    assertThat(callers.get(0).events).doesNotContain("reconnecting");
  }

  @Test
  void aRoomThatWasSplitWhileItsRelayWasCutOffIsJoinedAgain() {
    List<ModelCaller> callers = new ArrayList<>(call());
    fleet.directory.cutOff.add(a.address);
    network.advanceMillis(5000);
    callers.add(join(c, "room", "cy"));
    network.advanceMillis(1000);
    assertThat(holders("room")).containsExactly(a, c);
    fleet.directory.cutOff.clear();
    network.advanceMillis(4500);

    assertThat(holders("room")).containsExactly(c);
    assertTogether(callers);
  }

  /** As when a relay advertises the load balancer, or another relay's address. */
  private void holdRoomAtAnAddressThatLeadsElsewhere() {
    VirtualRelay stray = addRelay("d");
    network.advanceMillis(10);
    watch(stray, "room", "ada");
    network.advanceMillis(500);
    assertThat(holders("room")).containsExactly(stray);
    stray.interceptor = own -> a.core().newConnection();
  }

  @Test
  void relaysThatSendACallerInCirclesGiveAnError() {
    holdRoomAtAnAddressThatLeadsElsewhere();
    ModelCaller bob = watch(a, "room", "bob");
    PlainCaller cy = new PlainCaller(network, a, link, "room\ncy");
    network.advanceMillis(14_000);

    assertThat(bob.failure).hasMessageContaining("disagree");
    assertThat(cy.closed.message()).contains("disagree");
  }

  @Test
  void twoRelaysWithOneAddressAreReported() throws IOException {
    fleet.directory.renew(new Peer(a.address, -1, "", "", false), 0, List.of());
    network.advanceMillis(1100);

    assertThat(notices).singleElement().asString().contains("another relay advertises a:4433");
  }

  @Test
  void aCallerOfTheFirstReleaseIsBridgedToItsRoom() {
    ModelCaller ada = call().get(0);
    ada.film();
    PlainCaller old = new PlainCaller(network, c, link, "room\nold");
    old.speak();
    old.film(ModelCaller.CAMERA.withRateRange(100_000, 100_000), 0);
    network.advanceMillis(3000);

    assertThat(holders("room")).containsExactly(a);
    assertThat(old.messages).containsExactly("/joined: old");
    assertThat(old.sink("bob/microphone").between(now() - 1, now())).hasSizeBetween(9, 11);
    assertThat(old.sink("ada/camera").between(now() - 1, now())).hasSizeBetween(28, 32);
    assertThat(ada.sink("old/microphone").between(now() - 1, now())).hasSizeBetween(48, 52);
    assertThat(ada.sink("old/camera").between(now() - 1, now())).hasSizeBetween(28, 32);

    old.session.close();
    network.advanceMillis(1500);
    assertThat(ada.events).endsWith("old left");
    assertThat(a.openConnections()).isEqualTo(2);
  }

  @Test
  void aBridgedCallersSlowLinkSlowsTheSender() {
    ModelCaller ada = watch(a, "room", "ada");
    ada.film();
    network.advanceMillis(500);
    PlainCaller old = new PlainCaller(network, c, RoomFixture.slow(600_000), "room\nold");
    network.advanceMillis(10_000);

    assertThat(old.sink("ada/camera").between(now() - 3, now())).hasSizeGreaterThan(80);
  }

  @Test
  void aCallerOfTheFirstReleaseOpensItsRoomWhereItIsAndHearsWhenItsBridgeIsLost() {
    call();
    new PlainCaller(network, a, link, "other\nold");
    PlainCaller bridged = new PlainCaller(network, c, link, "room\nold");
    network.advanceMillis(500);
    assertThat(holders("other")).containsExactly(a);
    a.kill();
    network.advanceMillis(6000);

    assertThat(bridged.closed.kind()).isEqualTo(CloseReason.Kind.REFUSED);
    assertThat(bridged.closed.message()).startsWith("lost the relay that has the room");
  }
}
