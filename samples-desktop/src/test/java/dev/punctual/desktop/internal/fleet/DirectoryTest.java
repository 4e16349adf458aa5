package dev.punctual.desktop.internal.fleet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.punctual.relay.internal.fleet.Directory;
import dev.punctual.relay.internal.fleet.Directory.Nowhere;
import dev.punctual.relay.internal.fleet.Directory.On;
import dev.punctual.relay.internal.fleet.Peer;
import dev.punctual.relay.internal.fleet.RedisDirectory;
import dev.punctual.relay.internal.fleet.RedisUrl;
import dev.punctual.rooms.internal.protocol.RelayAddress;
import dev.punctual.testing.internal.VirtualDirectory;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The same rules for Redis and for the stand-in that the fleet's other tests rely on. */
class DirectoryTest {
  private static final Peer A = peer("a", 1, false);
  private static final Peer B = peer("::1", -2, false).showing("b".repeat(64), "c".repeat(64));
  private static final Peer C = peer("c", 3, false);
  private static final List<String> NONE = List.of();

  private static Peer peer(String host, long run, boolean draining) {
    return new Peer(new RelayAddress(host, 4433), run, "a".repeat(64), "", draining);
  }

  @Nested
  class InMemory extends Rules {
    private long nowMicros;

    InMemory() {
      directory = new VirtualDirectory(() -> nowMicros);
    }

    @Override
    void passMillis(long millis) {
      nowMicros += millis * 1000;
    }
  }

  @Nested
  @EnabledIfSystemProperty(named = "punctual.fleet", matches = "true")
  class InRedis extends Rules {
    private Daemon redis;
    private int port;

    @BeforeEach
    void start(@TempDir Path folder) throws Exception {
      port = Daemon.freePort();
      redis = Daemon.redis(folder, port, "right");
      redis.start();
      directory = open("right", 1);
    }

    private Directory open(String password, int database) {
      return new RedisDirectory(new RedisUrl(false, null, password, "127.0.0.1", port, database));
    }

    @AfterEach
    void stop() {
      directory.close();
      redis.close();
    }

    @Override
    void passMillis(long millis) throws InterruptedException {
      Thread.sleep(millis);
    }

    @Test
    void aWrongPasswordOrDatabaseIsToldFromAnOutage() {
      for (Directory wrong : List.of(open("hunter2", 0), open(null, 0), open("right", 99))) {
        assertThatExceptionOfType(Directory.RejectedException.class)
            .isThrownBy(() -> wrong.renew(A, 0, NONE))
            .withMessageNotContaining("hunter2");
      }
    }

    @Test
    void aLargeFleetIsListedLessOften() throws IOException {
      for (int i = 0; i < 100; i++) {
        directory.renew(peer("relay" + i, i, false), 0, NONE);
      }
      long calls = 1;
      while (!directory.renew(A, 0, NONE).relays().contains(A)) {
        assertThat(++calls).isLessThanOrEqualTo(4);
      }

      assertThat(directory.renew(B, 0, NONE).relays()).hasSize(101).doesNotContain(B);
    }

    @Test
    void aRestartBetweenTwoCallsCostsNoFailure() throws Exception {
      directory.renew(A, 0, NONE);
      redis.close();
      redis.start();

      assertThat(directory.renew(A, 0, NONE).former()).isNull();
    }
  }

  abstract static class Rules {
    Directory directory;

    abstract void passMillis(long millis) throws InterruptedException;

    private Directory.Place place(String room, Peer asker) throws IOException {
      return directory.place(room, asker, 1, false);
    }

    @Test
    void aRoomGoesToTheLeastLoadedAndStaysThere() throws IOException {
      assertThat(place("é x", A)).isEqualTo(Nowhere.ASKER_HAS_NO_LEASE);
      directory.renew(A, 9, NONE);
      directory.renew(B, 1, NONE);
      assertThat(directory.renew(C, 2, NONE).relays()).containsExactlyInAnyOrder(A, B, C);

      assertThat(place("é x", A)).isEqualTo(new On(B));
      assertThat(place("among equals", C)).isEqualTo(new On(C));
      assertThat(directory.place("preferred", A, 1, true)).isEqualTo(new On(A));
      directory.renew(B, 99, NONE);
      assertThat(directory.place("é x", C, 1, true)).isEqualTo(new On(B));
      assertThat(directory.renew(A, 9, List.of("é x", "preferred", "put back")).lostRooms())
          .containsExactly("é x");
      assertThat(place("put back", C)).isEqualTo(new On(A));
    }

    @Test
    void aDrainingRelayKeepsItsRoomsUntilItHandsThemOn() throws IOException {
      Peer draining = peer("a", 1, true);
      directory.renew(draining, 0, List.of("room"));
      assertThat(place("room", draining)).isEqualTo(Nowhere.ALL_ARE_DRAINING);
      directory.renew(B, 5, NONE);

      assertThat(place("room", B)).isEqualTo(new On(draining));
      assertThat(directory.place("new", draining, 1, true)).isEqualTo(new On(B));
      assertThat(place("room", draining)).isEqualTo(new On(B));
      assertThat(place("room", B)).isEqualTo(new On(B));
    }

    @Test
    void anOverloadedRelayPassesOnARoomThatItHasNotOpened() throws IOException {
      directory.renew(A, 0, NONE);
      assertThat(place("room", A)).isEqualTo(new On(A));
      directory.renew(A, Directory.OVERLOADED, NONE);
      assertThat(place("room", A)).isEqualTo(new On(A));
      directory.renew(B, 5000, NONE);

      assertThat(directory.place("room", A, 1, true)).isEqualTo(new On(B));
    }

    @Test
    void aRelayThatLeavesFreesItsRoomsButNotItsSuccessors() throws IOException {
      Peer successor = peer("a", 2, false);
      directory.renew(B, 5, NONE);
      directory.renew(A, 0, List.of("room"));
      assertThat(directory.renew(successor, 0, NONE).former()).isEqualTo(A);
      directory.leave(A);
      assertThat(place("room", B)).isEqualTo(new On(successor));

      directory.leave(successor);
      assertThat(place("room", B)).isEqualTo(new On(B));
    }

    @Test
    void aSilentRelaysRoomsAreFreeWhenItsLeaseEnds() throws Exception {
      directory.renew(A, 0, List.of("asked for", "renewed"));
      for (int third = 0; third < 3; third++) {
        passMillis(Directory.RELAY_LEASE_MILLIS / 3 + 20);
        directory.renew(B, 5, NONE);
      }

      assertThat(place("asked for", B)).isEqualTo(new On(B));
      assertThat(directory.renew(B, 5, List.of("renewed")))
          .isEqualTo(new Directory.Renewal(B, List.of(B), NONE));
    }
  }
}
