package dev.punctual.desktop.internal.fleet;

import static dev.punctual.desktop.internal.fleet.Daemon.await;
import static dev.punctual.desktop.internal.fleet.Talker.nowMillis;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.Client;
import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.Trust;
import dev.punctual.desktop.internal.CommandRun;
import dev.punctual.desktop.internal.fleet.RealFleet.Node;
import dev.punctual.media.MediaSession;
import dev.punctual.media.Playout;
import dev.punctual.media.TrackSpec;
import dev.punctual.relay.Fleet;
import dev.punctual.relay.Grant;
import dev.punctual.relay.Relay;
import dev.punctual.rooms.Room;
import dev.punctual.rooms.RoomException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an operator is promised, in real time. {@code .ci/check-fleet} runs it. */
@EnabledIfSystemProperty(named = "punctual.fleet", matches = "true")
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RealFleetTest {
  @TempDir static Path folder;
  private static RealFleet fleet;
  private static int rooms;

  private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
  private final List<Talker> talkers = new ArrayList<>();
  private final String room = "private-room-" + rooms++;

  @BeforeAll
  static void start() throws Exception {
    fleet = new RealFleet(folder);
    fleet.start();
  }

  @AfterAll
  static void stop() {
    fleet.close();
    for (Node node : fleet.nodes) {
      // Each token starts with those letters.
      assertThat(node.process().log())
          .doesNotContain(RealFleet.PASSWORD, RealFleet.SECRET, "eyJ", "\tat ", "SLF4J");
    }
  }

  @BeforeEach
  void awaitAnIdleFleet() throws InterruptedException {
    fleet.awaitSize(3);
    await(
        "no room is left", () -> fleet.nodes.stream().allMatch(node -> node.metric("rooms") == 0));
  }

  @AfterEach
  void hangUp() {
    talkers.parallelStream().forEach(Talker::close);
    clock.shutdownNow();
  }

  /** Relays report their load once a second. */
  private static void letEarlierLoadFade() throws InterruptedException {
    Thread.sleep(1500);
  }

  private static String token(String room, String name) {
    return fleet.tokens.issue(room, Grant.caller(name), Duration.ofMinutes(5));
  }

  private static Room.Builder as(String room, String name) {
    return Room.builder(room, name)
        .token(token(room, name))
        .trust(Trust.pinned(fleet.identity.fingerprint()));
  }

  private Talker join(Room.Builder builder, int port) {
    Talker talker = new Talker(builder, port, clock);
    talkers.add(talker);
    return talker;
  }

  /** Three callers, who join one relay each at once. */
  private List<Talker> startCall(String name) {
    return fleet.nodes.stream()
        .map(node -> join(as(name, "ada" + node.port()), node.port()))
        .toList();
  }

  private List<Talker> call() throws InterruptedException {
    List<Talker> call = startCall(room);
    awaitTogether(call);
    call.forEach(talker -> talker.longestGapMillis.set(0));
    return call;
  }

  private static void awaitTogether(List<Talker> call) throws InterruptedException {
    long since = nowMillis();
    await(
        "everyone hears everyone",
        () -> call.stream().allMatch(talker -> talker.othersHeardSince(since) == call.size() - 1));
  }

  private static long longestGapMillis(String event, List<Talker> call) {
    long millis =
        call.stream().mapToLong(talker -> talker.longestGapMillis.get()).max().orElseThrow();
    System.out.println("The longest gap in audio " + event + ": " + millis + " ms");
    return millis;
  }

  @Test
  void callersWhoJoinAtOnceMeetAndTheRoomsAreSpread() throws Exception {
    letEarlierLoadFade();
    List<List<Talker>> calls = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      calls.add(startCall(room + "-" + i));
    }
    for (List<Talker> call : calls) {
      awaitTogether(call);
    }

    assertThat(fleet.nodes.stream().mapToDouble(node -> node.metric("rooms")).sum()).isEqualTo(6);
    for (Node node : fleet.nodes) {
      assertThat(node.metric("participants")).isPositive().isEqualTo(3 * node.metric("rooms"));
      assertThat(node.metric("frames_delivered_total{outcome=\"on_time\"}")).isPositive();
      assertThat(node.get("/metrics")).doesNotContain("private-room", "ada");
      assertThat(node.get("/healthz")).isEqualTo("200\nok\n");
    }
  }

  /** A stopped process is silent, like a host that has lost its power. */
  @ParameterizedTest
  @ValueSource(strings = {"KILL", "STOP"})
  void callersAreTogetherAgainWithinTenSecondsOfARelaysDeath(String signal) throws Exception {
    List<Talker> call = call();
    Node holder = fleet.holder();
    holder.process().signal(signal);
    call.forEach(talker -> talker.outage.join());
    awaitTogether(call);
    holder.process().close();
    holder.process().start();

    assertThat(longestGapMillis("after SIG" + signal, call)).isLessThan(10_000);
  }

  @Test
  void aRollingRestartLeavesGapsOfUnderASecond() throws Exception {
    List<Talker> call = call();
    Node node = fleet.holder();
    for (int i = 0; i < 3; i++, node = fleet.after(node)) {
      Node stopping = node;
      boolean hasRoom = stopping.metric("rooms") > 0;
      stopping.process().signal("TERM");
      if (hasRoom) {
        await("it says that it drains", () -> stopping.get("/healthz").equals("503\ndraining\n"));
      }
      assertThat(stopping.process().awaitExit()).isZero();
      stopping.process().start();
    }
    awaitTogether(call);

    assertThat(call).allMatch(talker -> talker.room.stats().reconnections() > 0);
    assertThat(longestGapMillis("in a rolling restart", call)).isLessThan(1000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"KILL", "STOP"})
  void callsOutlastRedisAndTheirRoomsArePutBack(String signal) throws Exception {
    List<Talker> call = new ArrayList<>(call());
    Node holder = fleet.holder();
    Node other = fleet.after(holder);
    fleet.redis.signal(signal);

    RoomException failure = join(as(room + "-new", "bob"), other.port()).failure.join();
    assertThat(failure.kind()).isEqualTo(RoomException.Kind.UNREACHABLE);
    assertThat(failure).hasMessageContaining("Redis");
    assertThat(other.get("/healthz")).isEqualTo("200\nok, but Redis is away\n");
    awaitTogether(call);

    fleet.redis.close();
    fleet.redis.start();
    await("Redis is back", () -> other.metric("fleet_redis_up") == 1);
    call.add(join(as(room, "cy"), other.port()));
    awaitTogether(call);

    assertThat(fleet.holder()).isEqualTo(holder);
    assertThat(call).noneMatch(talker -> talker.outage.isDone());
  }

  @Test
  void aRelayWithAnotherCertificateIsFollowedOnlyByThoseWhoTrustIt() throws Exception {
    Identity own = Identity.selfSigned();
    Fleet member = Fleet.onRedis(fleet.url);
    Trust both = Trust.pinned(fleet.identity.fingerprint(), own.fingerprint());
    int entry = fleet.nodes.get(0).port();
    Semaphore framesAtOld = new Semaphore(0);
    try (Relay relay = Relay.builder(fleet.tokens).fleet(member).build();
        Server server =
            Server.builder(own)
                .options(Relay.connectionOptions().build())
                .listen(
                    new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                    relay::newConnection);
        Client client =
            Client.builder()
                .trust(Trust.pinned(fleet.identity.fingerprint()))
                .options(MediaSession.connectionOptions().build())
                .build();
        MediaSession old =
            MediaSession.create(Playout.adaptive(), track -> frame -> framesAtOld.release())) {
      member.join("127.0.0.1", server.localAddress().getPort(), own);
      join(as(room, "ada").trust(both), server.localAddress().getPort());
      await("the room is open", () -> relay.rooms().contains(room));

      assertThat(join(as(room, "eve"), entry).failure.join().kind())
          .isEqualTo(RoomException.Kind.UNTRUSTED);
      awaitTogether(List.of(talkers.get(0), join(as(room, "bob").trust(both), entry)));

      // A caller of the first release stays on the relay that it trusts, which bridges it.
      client.connect("127.0.0.1", entry, old.connectionListener());
      old.publish(TrackSpec.data("join"))
          .send((room + "\nold\n" + token(room, "old")).getBytes(UTF_8), 0);
      framesAtOld.acquire(20);
      assertThat(relay.participants(room)).containsExactly("ada", "bob", "old");
    }
  }

  @Test
  void aPageIsToldTheCertificateOfEachSelfSignedRelay() throws Exception {
    Path pem = folder.resolve("relay.pem");
    String command = "relay --no-warm-up --web 127.0.0.1:0 --advertise 127.0.0.1:0 --redis";
    try (CommandRun one = CommandRun.start(command, fleet.url + "/1");
        CommandRun two = CommandRun.start(command, fleet.url + "/1", "--cert", pem, "--key", pem)) {
      assertThat(one.address()).isNotEqualTo(two.address());
      String link = one.out().replaceFirst("(?s).*open (\\S+) in a browser.*", "$1server.json");

      await(
          "it lists both",
          () -> RealFleet.get(link).matches("(?s).*\\[\"\\w{64}\",\"\\w{64}\"].*"));
    }
  }

  @Test
  void behindNginxANewPortGoesUnnoticedAndANewAddressCostsSeconds() throws Exception {
    int port = Daemon.freePort();
    Node first = fleet.nodes.get(0);
    // Like "hash $remote_addr", but these two addresses are sure to part.
    Path settings =
        Files.writeString(
            folder.resolve("nginx.conf"),
            """
            load_module /usr/lib/nginx/modules/ngx_stream_module.so;
            daemon off; master_process off; pid %s/nginx.pid; error_log stderr notice;
            events {}
            stream {
              map $remote_addr $relay { 127.0.0.2 127.0.0.1:%d; default 127.0.0.1:%d; }
              server { listen 127.0.0.1:%d udp; proxy_pass $relay; }
            }
            """
                .formatted(folder, first.port(), fleet.after(first).port(), port));
    List<String> command = List.of("/usr/sbin/nginx", "-e", "stderr", "-c", settings.toString());
    try (Daemon nginx = new Daemon(folder.resolve("nginx.log"), "getrlimit", command);
        Nat nat = new Nat(port, "127.0.0.2")) {
      nginx.start();
      // Otherwise the room could open elsewhere, and its caller would bypass nginx.
      letEarlierLoadFade();
      Room.Builder patient =
          as(room, "ada")
              .options(Room.connectionOptions().idleTimeout(Duration.ofSeconds(15)).build());
      Talker ada = join(patient, nat.port());
      await("the room is open", () -> first.metric("rooms") == 1);
      List<Talker> call = List.of(ada, join(as(room, "bob"), first.port()));
      awaitTogether(call);
      nat.moveTo("127.0.0.2");
      Thread.sleep(100);
      awaitTogether(call);
      assertThat(ada.outage).isNotDone();

      nat.moveTo("127.0.0.3");
      assertThat(ada.outage.join()).hasMessageContaining("another server");
      awaitTogether(call);

      assertThat(longestGapMillis("for a caller that nginx reroutes", call)).isLessThan(5000);
    }
  }
}
