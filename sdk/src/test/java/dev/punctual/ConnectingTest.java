package dev.punctual;

import static dev.punctual.testing.Loopback.assertCarries;
import static dev.punctual.testing.Loopback.options;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.punctual.CloseReason.Kind;
import dev.punctual.CloseReason.Refusal;
import dev.punctual.testing.Await;
import dev.punctual.testing.CapturedLog;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import dev.punctual.testing.Proxy;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The ways to connect, and the servers and paths that they must work with. */
@Timeout(60)
class ConnectingTest {
  @RegisterExtension final Loopback loopback = new Loopback();
  @RegisterExtension final CapturedLog log = new CapturedLog();
  private final Heard atServer = new Heard();
  private final BlockingQueue<CloseReason> failures = new LinkedBlockingQueue<>();
  private final Heard atClient =
      new Heard() {
        @Override
        public void onConnectFailed(CloseReason reason) {
          failures.add(reason);
        }
      };

  @AfterEach
  void nothingWasLogged() {
    assertThat(log.records).extracting(entry -> entry.getMessage() + entry.getThrown()).isEmpty();
  }

  @Test
  void manyConnectAtOnceAndEachListenerHasHeardOfItFirst() throws Exception {
    InetSocketAddress server = loopback.server(options(), atServer).localAddress();
    Client client = loopback.client(options());
    List<CompletableFuture<Boolean>> heardFirst = new ArrayList<>();

    for (int i = 0; i < 10; i++) {
      Heard heard = new Heard();
      heardFirst.add(client.connectAsync(server, heard).thenApply(heard.opened::contains));
    }

    assertThat(heardFirst).allMatch(CompletableFuture::join);
    assertThat(List.of(client.connect(server, atClient)))
        .containsExactlyElementsOf(atClient.opened);
  }

  @Test
  void aListenerThatWaitsForTheCallerDoesNotKeepConnectFromReturning() throws Exception {
    CountDownLatch returned = new CountDownLatch(1);
    ConnectionListener waiting =
        new ConnectionListener() {
          @Override
          public void onOpen(Connection connection) {
            Await.opening(returned);
          }
        };

    Connection connection =
        loopback
            .client(options())
            .connect(loopback.server(options(), atServer).localAddress(), waiting);
    returned.countDown();

    assertCarries(connection, atServer);
  }

  @Test
  void aListenerOnTheLoopMayConnectWithoutBlocking() throws Exception {
    InetSocketAddress server = loopback.server(options(), atServer).localAddress();
    Client client = loopback.client(Client.builder().listenerExecutor(Runnable::run));

    Connection second =
        client
            .connectAsync(server, new Heard())
            .thenCompose(first -> client.connectAsync(server, atClient))
            .get();

    assertCarries(second, atServer);
  }

  @Test
  void aFailureReachesTheListenerAndThenTheFuture() throws Exception {
    Server gone = loopback.server(options(), atServer);
    gone.close();

    Throwable failure =
        loopback
            .client(options())
            .connectAsync("127.0.0.1", gone.localAddress().getPort(), atClient)
            .handle((connection, thrown) -> thrown)
            .get();

    assertThat(((ConnectFailedException) failure).reason().refusal())
        .contains(Refusal.NOTHING_LISTENS);
    assertThat(failures).containsExactly(((ConnectFailedException) failure).reason());
    assertThat(atClient.closed).isEmpty();
  }

  @Test
  void cancellingGivesTheHandshakeUp() throws Exception {
    Server server = loopback.server(options(), atServer);
    Proxy proxy = loopback.proxy(server.localAddress());
    proxy.toClient = Proxy.DROP;
    CompletableFuture<Connection> attempt =
        loopback.client(options()).connectAsync(proxy.address(), atClient);
    Await.until("it is under way", () -> server.count(ServerCounter.HANDSHAKES) == 1);

    attempt.cancel(false);

    assertThat(Await.next(failures, "the failure").kind()).isEqualTo(Kind.CLOSED_HERE);
    Await.until("the server has heard", () -> server.count(ServerCounter.HANDSHAKES) == 0);
  }

  @Test
  void cancellingAsItOpensLeavesNoConnectionBehind() throws Exception {
    CompletableFuture<CompletableFuture<Connection>> attempt = new CompletableFuture<>();
    ConnectionListener cancelling =
        new ConnectionListener() {
          @Override
          public void onOpen(Connection connection) {
            attempt.join().cancel(false);
          }
        };
    InetSocketAddress server = loopback.server(options(), atServer).localAddress();

    attempt.complete(loopback.client(options()).connectAsync(server, cancelling));

    assertThat(atServer.closeReason().kind()).isEqualTo(Kind.CLOSED_BY_PEER);
  }

  @Test
  @SuppressWarnings("FutureReturnValueIgnored") // They throw.
  void badArgumentsAndAClosedClientThrowAtOnce() throws Exception {
    Client client = loopback.client(options());

    assertThatIllegalArgumentException().isThrownBy(() -> client.connectAsync(" ", 1, atClient));
    client.close();
    assertThatIllegalStateException().isThrownBy(() -> client.connectAsync("::1", 1, atClient));
  }

  @Test
  void aCloseReachesAServerThatNeverGotTheFinishedMessage() throws Exception {
    Server server =
        loopback.server(options().handshakeTimeout(Await.PATIENCE.multipliedBy(10)), atServer);
    Proxy proxy = loopback.proxy(server.localAddress());
    AtomicInteger dropped = new AtomicInteger();
    proxy.toClient =
        (datagram, forward) -> {
          proxy.toServer = (lost, unused) -> dropped.incrementAndGet();
          forward.accept(datagram);
        };
    Connection connection = loopback.client(options()).connect(proxy.address(), atClient);

    // The proxy must have read the Finished message before it is mended, or it would pass it on.
    Await.until("the Finished message is dropped", () -> dropped.get() > 0);
    connection.close();
    proxy.mend();

    Await.until("the server has heard", () -> server.count(ServerCounter.HANDSHAKES) == 0);
    assertThat(atServer.opened).isEmpty();
  }

  @Test
  void aPathThatCarriesOnly1200BytesCarriesALongChainARetryAndBlocks() throws Exception {
    Identity large =
        Identity.selfSigned(
            IntStream.range(0, 200).mapToObj(i -> "host" + i + ".example").toArray(String[]::new));
    Server server = loopback.server(Server.builder(large).maxHandshakes(1), atServer);
    Proxy proxy = loopback.proxy(server.localAddress());
    AtomicInteger seen = new AtomicInteger();
    Proxy.Rule narrow =
        (datagram, forward) -> {
          // Early losses too, since what is sent again must also fit.
          int number = seen.incrementAndGet();
          if (datagram.length <= 1200 && number != 3 && number != 6) {
            forward.accept(datagram);
          }
        };
    proxy.toServer = narrow;
    proxy.toClient = narrow;
    Client client = loopback.closeLater(Client.builder().trust(Trust.insecure()).build());

    assertCarries(client.connect(proxy.address(), atClient), atServer);
    assertCarries(atServer.connection(), atClient);
  }

  @Test
  void aWildcardServerAnswersFromTheAddressCalledAndSharesItsPortWithNobody() throws Exception {
    assumeTrue(Files.exists(Path.of("/proc/net/udp")), "only Linux answers on all of 127/8");
    Server.Builder builder = Server.builder(Loopback.IDENTITY);
    Server server = loopback.closeLater(builder.listen(new InetSocketAddress(0), () -> atServer));
    int port = server.localAddress().getPort();
    Client client = loopback.client(options());

    for (String host : List.of("127.0.0.1", "127.0.1.1", "127.83.5.9", "0.0.0.0")) {
      assertCarries(client.connect(host, port, atClient), atServer);
      try (DatagramChannel other = DatagramChannel.open()) {
        other.setOption(StandardSocketOptions.SO_REUSEADDR, true);
        assertThatThrownBy(() -> other.bind(new InetSocketAddress(host, port)))
            .isInstanceOf(BindException.class);
      }
    }

    client.close();
    server.close();
    builder.listen(new InetSocketAddress(port), Heard::new).close();
  }

  @Test
  void aNewIdentityIsShownToNewClientsWhileOldCallsGoOn() throws Exception {
    Identity next = Identity.selfSigned();
    Server server = loopback.server(options(), atServer);
    Client pinningTheOld = loopback.client(options());
    Trust both = Trust.pinned(Loopback.IDENTITY.fingerprint(), next.fingerprint());
    Client pinningBoth = loopback.closeLater(Client.builder().trust(both).build());
    Connection before = pinningBoth.connect(server.localAddress(), atClient);

    server.setIdentity(next);

    assertCarries(before, atServer);
    assertCarries(pinningBoth.connect(server.localAddress(), atClient), atServer);
    assertThat(
            catchThrowableOfType(
                ConnectFailedException.class,
                () -> pinningTheOld.connect(server.localAddress(), atClient)))
        .hasMessageContaining("has the fingerprint " + next.fingerprint());
    assertThatIllegalArgumentException().isThrownBy(() -> Trust.pinned(List.of()));
  }
}
