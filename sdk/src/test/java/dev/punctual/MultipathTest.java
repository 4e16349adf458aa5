package dev.punctual;

import static dev.punctual.testing.Loopback.assertCarries;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.punctual.NetworkPath.State;
import dev.punctual.testing.Await;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import dev.punctual.testing.Proxy;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.DatagramChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Paths are added, lost and closed on real sockets. Each runs through a proxy of its own. */
class MultipathTest {
  @RegisterExtension final Loopback loopback = new Loopback();

  private final Heard atClient = new Heard();
  private final Heard atServer = new Heard();
  private Server server;
  private Proxy firstWay;
  private Proxy secondWay;
  private Connection client;
  private Connection served;

  @Test
  void eitherPathCarriesBothWaysWhileTheOtherIsDark() throws Exception {
    connect(Loopback.options());
    NetworkPath first = client.paths().get(0);
    NetworkPath second = open(PathSpec.to(secondWay.address()));

    firstWay.cut();
    assertCarriesBothWays();
    await(first, State.SILENT);
    firstWay.mend();
    await(first, State.OPEN);
    secondWay.cut();

    assertCarriesBothWays();
    assertThat(client.paths()).containsExactly(first, second);
  }

  @Test
  void aBackupCarriesNothingEitherWayUntilItIsNeeded() throws Exception {
    connect(Loopback.options());
    NetworkPath backup = open(PathSpec.to(secondWay.address()).asBackup());
    byte[] block = Loopback.payload(200_000);
    // A busy machine can make the first path's answers overdue, so one clean round is proof.
    Await.until(
        "a round leaves the backup alone",
        () -> {
          long before = backup.sentBytes() + backup.receivedBytes();
          exchange(block);
          return backup.sentBytes() + backup.receivedBytes() - before < 1_000;
        });

    firstWay.cut();
    exchange(block);

    assertThat(backup.sentBytes()).isGreaterThan(block.length);
    assertThat(backup.receivedBytes()).isGreaterThan(block.length);
  }

  @Test
  void pathsComeAndGoPastTheFirstLimitOnTheirIds() throws Exception {
    connect(Loopback.options().maxPaths(2));
    NetworkPath old = client.paths().get(0);

    for (int round = 0; round < 4; round++) {
      NetworkPath fresh =
          client.addPath(
              PathSpec.from(InetAddress.getLoopbackAddress())
                  .withServerAddress(server.localAddress()));
      old.close();
      await(old, State.CLOSED);
      assertCarriesBothWays();
      assertThat(client.paths()).containsExactly(fresh);
      old = fresh;
    }

    InetSocketAddress last = old.localAddress();
    Await.until("the server names the last path", () -> served.remoteAddress().equals(last));
    client.close();
    assertThat(atServer.closeReason().kind()).isEqualTo(CloseReason.Kind.CLOSED_BY_PEER);
  }

  @Test
  void theApplicationsChannelCarriesAPathAndIsClosedWithIt() throws Exception {
    connect(Loopback.options());
    DatagramChannel channel = DatagramChannel.open().bind(Loopback.ANY_PORT);
    NetworkPath path = open(PathSpec.through(channel).withServerAddress(server.localAddress()));

    firstWay.cut();
    assertCarriesBothWays();
    firstWay.mend();
    path.close();

    Await.until("the channel is closed", () -> !channel.isOpen());
    assertCarriesBothWays();
  }

  @Test
  void aPathAddedAfterTheOnlyOneWentDarkSavesTheConnectionAndBothWorkLater() throws Exception {
    connect(Loopback.options());
    assertCarriesBothWays();
    NetworkPath first = client.paths().get(0);

    firstWay.cut();
    open(PathSpec.to(secondWay.address()));
    assertCarriesBothWays();
    firstWay.mend();
    await(first, State.OPEN);
    secondWay.cut();

    assertCarriesBothWays();
  }

  @Test
  void withoutMultipathTheConnectionMovesToThePathThatWaits() throws Exception {
    connect(Loopback.options().maxPaths(1));
    NetworkPath first = client.paths().get(0);
    NetworkPath second = client.addPath(PathSpec.to(secondWay.address()));
    assertCarriesBothWays();
    assertThat(second.sentBytes()).isZero();

    first.close();
    await(first, State.CLOSED);
    firstWay.cut();

    assertCarriesBothWays();
  }

  @Test
  void aPathToNobodyHarmsNothingAndTheLastPathStays() throws Exception {
    connect(Loopback.options());
    InetSocketAddress vacant = secondWay.address();
    secondWay.close();
    NetworkPath nowhere = client.addPath(PathSpec.to(vacant));
    client.paths().get(0).close();

    Await.until("it has been refused often", () -> nowhere.sentBytes() >= 4 * 1200);

    assertThat(nowhere.state()).isEqualTo(State.OPENING);
    assertCarriesBothWays();
  }

  @Test
  void aFurtherPathSurvivesANewPortAtItsNat() throws Exception {
    connect(Loopback.options());
    open(PathSpec.to(secondWay.address()));
    firstWay.cut();
    assertCarriesBothWays();

    secondWay.moveTo(Loopback.ANY_PORT);

    assertCarriesBothWays();
  }

  @Test
  void misuseIsRefusedAtOnce() throws Exception {
    connect(Loopback.options());
    PathSpec usual = PathSpec.to(secondWay.address());
    DatagramChannel closed = DatagramChannel.open();
    closed.close();

    assertThatThrownBy(() -> served.addPath(usual))
        .isInstanceOf(UnsupportedOperationException.class);
    assertThatThrownBy(() -> PathSpec.to(InetSocketAddress.createUnresolved("localhost", 1)))
        .isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> client.addPath(PathSpec.through(closed)))
        .isInstanceOf(IOException.class);
    while (client.paths().size() < 8) {
      client.addPath(PathSpec.to(server.localAddress()));
    }
    assertThatThrownBy(() -> client.addPath(usual)).isInstanceOf(IllegalStateException.class);
    Await.until(
        "four are open",
        () -> client.paths().stream().filter(path -> path.state() == State.OPEN).count() == 4);
    assertCarriesBothWays();

    NetworkPath first = client.paths().get(0);
    client.close();
    DatagramChannel late = DatagramChannel.open();
    assertThatThrownBy(() -> client.addPath(PathSpec.through(late)))
        .isInstanceOf(IOException.class);
    assertThat(late.isOpen()).isFalse();
    assertThat(first.state()).isEqualTo(State.CLOSED);
  }

  @Test
  void aClientAnnouncesEachConnection() throws Exception {
    server = loopback.server(Loopback.options(), atServer);
    List<Connection> announced = new CopyOnWriteArrayList<>();
    Client announcing =
        loopback.client(
            Client.builder().options(Loopback.options().build()).onConnected(announced::add));

    Connection one = announcing.connect(server.localAddress(), atClient);
    Connection two = announcing.connectAsync(server.localAddress(), atClient).get();

    assertThat(announced).containsExactly(one, two);
  }

  @Test
  void multipathsFramesAppearOnlyOnceASecondPathIsWanted(@TempDir Path folder) throws Exception {
    assertThat(qlogOfACall(folder.resolve("one"), false))
        .contains("initial_max_path_id")
        .doesNotContain("\"path_", "\"paths_", "\"max_path_id");
    assertThat(qlogOfACall(folder.resolve("two"), true))
        .contains(
            "path_new_connection_id",
            "path_status_backup",
            "revised_path_receive_timestamps",
            "\"path_id\":1");
  }

  private String qlogOfACall(Path folder, boolean twoPaths) throws Exception {
    connect(Loopback.options().qlogDirectory(folder));
    if (twoPaths) {
      open(PathSpec.to(secondWay.address()).asBackup());
      firstWay.cut();
    }
    assertCarriesBothWays();
    server.close();
    try (Stream<Path> files = Files.list(folder)) {
      return Files.readString(files.findFirst().orElseThrow());
    }
  }

  private void connect(ConnectionOptions.Builder serverOptions) throws Exception {
    server = loopback.server(serverOptions, atServer);
    firstWay = loopback.proxy(server.localAddress());
    secondWay = loopback.proxy(server.localAddress());
    client = loopback.client(Loopback.options()).connect(firstWay.address(), atClient);
    served = atServer.connection();
  }

  private NetworkPath open(PathSpec spec) throws Exception {
    NetworkPath path = client.addPath(spec);
    await(path, State.OPEN);
    return path;
  }

  private static void await(NetworkPath path, State state) throws InterruptedException {
    Await.until(path + " is " + state, () -> path.state() == state);
  }

  private void assertCarriesBothWays() throws InterruptedException {
    assertCarries(client, atServer);
    assertCarries(served, atClient);
  }

  private void exchange(byte[] block) {
    client.send(block, Delivery.reliable());
    served.send(block, Delivery.reliable());
    try {
      assertThat(atServer.block().data()).isEqualTo(block);
      assertThat(atClient.block().data()).isEqualTo(block);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}
