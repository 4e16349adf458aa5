package dev.punctual;

import static dev.punctual.testing.Loopback.assertCarries;
import static dev.punctual.testing.Loopback.options;
import static dev.punctual.testing.Loopback.payload;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.CloseReason.Kind;
import dev.punctual.internal.wire.QuicFrameType;
import dev.punctual.testing.Await;
import dev.punctual.testing.CapturedLog;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import dev.punctual.testing.Loopback.Call;
import dev.punctual.testing.Proxy;
import dev.punctual.testing.RawClient;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class NetworkFaultTest {
  @RegisterExtension final Loopback loopback = new Loopback();
  @RegisterExtension final CapturedLog log = new CapturedLog();
  private final Heard atClient = new Heard();
  private final Heard atServer = new Heard();

  @AfterEach
  void nothingWasLogged() {
    assertThat(log.records).extracting(entry -> entry.getMessage() + entry.getThrown()).isEmpty();
  }

  @Test
  void aCallSurvivesAnOutageShorterThanTheIdleTimeout() throws Exception {
    Call call = loopback.call(options(), atClient, atServer);
    assertCarries(call.client(), atServer);

    call.proxy().cut();
    call.client().send(payload(100_000), Delivery.reliable());
    call.server().send(payload(100_000), Delivery.reliable());
    call.client().send(payload(10), Delivery.within(Duration.ofMillis(300)));
    assertThat(atClient.drop().reason()).isEqualTo(DroppedBlock.Reason.DEADLINE);
    call.proxy().mend();

    assertThat(atServer.block().data()).isEqualTo(payload(100_000));
    assertThat(atClient.block().data()).isEqualTo(payload(100_000));
  }

  @Test
  void aQuietCallStaysAliveAndBothEndsTimeOutOnceThePathIsGone() throws Exception {
    Duration idleTimeout = Duration.ofMillis(1500);
    Call call = loopback.call(options().idleTimeout(idleTimeout), atClient, atServer);
    Thread.sleep(idleTimeout.toMillis() * 5 / 4);
    assertCarries(call.client(), atServer);

    call.proxy().cut();
    call.server().send(payload(10), Delivery.reliable());

    assertThat(atClient.closeReason().kind()).isEqualTo(Kind.TIMED_OUT);
    assertThat(atServer.closeReason().message()).contains("silent");
    assertThat(atServer.drop().reason()).isEqualTo(DroppedBlock.Reason.CONNECTION_CLOSED);
  }

  @Test
  void aKilledServerIsNoticedWithoutWaitingForTheIdleTimeout() throws Exception {
    Call call = loopback.call(options().idleTimeout(Duration.ofDays(1)), atClient, atServer);
    assertCarries(call.server(), atClient);

    call.proxy().close();
    call.client().send(payload(50_000), Delivery.reliable());

    CloseReason reason = atClient.closeReason();
    assertThat(reason.kind()).isEqualTo(Kind.REFUSED);
    assertThat(reason.refusal()).contains(CloseReason.Refusal.NOTHING_LISTENS);
    assertThat(atClient.drop().reason()).isEqualTo(DroppedBlock.Reason.CONNECTION_CLOSED);
  }

  @Test
  void aRestartedServerResetsTheCallsThatItForgot() throws Exception {
    Server first = loopback.server(options(), atServer);
    Proxy proxy = loopback.proxy(first.localAddress());
    Connection client = loopback.client(options()).connect(proxy.address(), atClient);
    assertCarries(client, atServer);
    proxy.cut();
    proxy.moveTo(Loopback.ANY_PORT); // So that the close cannot arrive, even late.
    first.close();
    loopback.closeLater(Server.builder(Loopback.IDENTITY).listen(first.localAddress(), Heard::new));
    proxy.mend();

    client.send(payload(10), Delivery.reliable());

    CloseReason reason = atClient.closeReason();
    assertThat(reason.kind()).isEqualTo(Kind.REFUSED);
    assertThat(reason.refusal()).contains(CloseReason.Refusal.CONNECTION_FORGOTTEN);
    assertThat(atClient.dropped).isNotEmpty();
  }

  @Test
  void aClientThatIsLedToAnotherServerNoticesWithoutTheIdleTimeout() throws Exception {
    ConnectionOptions.Builder patient = options().idleTimeout(Duration.ofDays(1));
    Server first = loopback.server(patient, atServer);
    Proxy proxy = loopback.proxy(first.localAddress());
    Connection client = loopback.client(patient).connect(proxy.address(), atClient);
    assertCarries(client, atServer);
    proxy.cut();
    proxy.moveTo(Loopback.ANY_PORT);
    first.close();
    // With another key, its resets prove nothing.
    loopback.closeLater(
        Server.builder(Identity.selfSigned()).listen(first.localAddress(), Heard::new));
    proxy.mend();

    client.send(payload(10), Delivery.reliable());

    CloseReason reason = atClient.closeReason();
    assertThat(reason.refusal()).contains(CloseReason.Refusal.CONNECTION_FORGOTTEN);
    assertThat(reason.message()).contains("another server");
  }

  @Test
  void aClientKeepsItsCallThroughManyChangesOfPort() throws Exception {
    Call call = loopback.call(options(), atClient, atServer);
    for (int move = 0; move < 5; move++) {
      InetSocketAddress moved = call.proxy().moveTo(Loopback.ANY_PORT);

      assertCarries(call.client(), atServer);
      assertCarries(call.server(), atClient);

      Await.until("the path is valid", () -> call.server().remoteAddress().equals(moved));
    }
  }

  @Test
  void anAddressThatDoesNotAnswerGetsAtMostThreeTimesWhatItSent() throws Exception {
    Call call = loopback.call(options(), atClient, atServer);
    assertCarries(call.server(), atClient);
    InetSocketAddress proven = call.server().remoteAddress();
    AtomicInteger sentBytes = new AtomicInteger();
    AtomicInteger answerBytes = new AtomicInteger();
    call.proxy().cut();
    InetSocketAddress moved = call.proxy().moveTo(Loopback.ANY_PORT);
    call.proxy().toClient = (datagram, forward) -> answerBytes.addAndGet(datagram.length);
    call.proxy().toServer =
        (datagram, forward) -> {
          sentBytes.addAndGet(datagram.length);
          forward.accept(datagram);
        };

    call.client().send(payload(100), Delivery.reliable());
    atServer.block();
    call.server().send(payload(500_000), Delivery.within(Duration.ofMillis(300)));
    atServer.drop();

    Await.until("it is challenged", () -> answerBytes.get() > 0);
    assertThat(answerBytes.get()).isLessThanOrEqualTo(3 * sentBytes.get());
    assertThat(call.server().remoteAddress()).isEqualTo(proven);
    call.proxy().mend();
    assertCarries(call.client(), atServer);
    Await.until("the path is valid", () -> call.server().remoteAddress().equals(moved));
  }

  @Test
  void aNewPathCountsOnlyOnceItHasCarriedAFullSizeChallenge() throws Exception {
    Call call = loopback.call(options(), atClient, atServer);
    assertCarries(call.server(), atClient);
    InetSocketAddress proven = call.server().remoteAddress();
    AtomicInteger tooLarge = new AtomicInteger();
    call.proxy().toClient =
        (datagram, forward) -> {
          if (datagram.length < 1200) {
            forward.accept(datagram);
          } else if (datagram.length == 1200) {
            tooLarge.incrementAndGet();
          }
        };
    InetSocketAddress moved = call.proxy().moveTo(Loopback.ANY_PORT);

    call.client().send(payload(10), Delivery.reliable());
    atServer.block();
    Await.until("it is challenged in full, twice", () -> tooLarge.get() >= 2);

    assertThat(call.server().remoteAddress()).isEqualTo(proven);
    call.proxy().mend();
    assertCarries(call.client(), atServer);
    Await.until("the path is valid", () -> call.server().remoteAddress().equals(moved));
  }

  @Test
  void aCopyOfAPacketFromElsewhereMakesTheServerChallengeTheOldPath() throws Exception {
    InetSocketAddress server = loopback.server(options(), atServer).localAddress();
    Proxy proxy = loopback.proxy(server);
    RawClient client =
        loopback.closeLater(new RawClient(proxy.address(), offer -> offer).connect());
    DatagramSocket elsewhere = loopback.closeLater(new DatagramSocket(Loopback.ANY_PORT));
    BlockingQueue<byte[]> diverted = new LinkedBlockingQueue<>();
    proxy.toServer = (datagram, forward) -> diverted.add(datagram);

    client.send(RawClient.varints(QuicFrameType.PING, 0, 0, 0));
    byte[] packet = Await.next(diverted, "the packet");
    while (packet[0] < 0) {
      packet = Await.next(diverted, "the packet");
    }
    elsewhere.send(new DatagramPacket(packet, packet.length, server));

    assertThat(client.awaitPacket(QuicFrameType.PATH_CHALLENGE).remaining()).isGreaterThan(1150);
    proxy.mend();
  }

  @Test
  void damagedTruncatedAndRepeatedDatagramsChangeNothing() throws Exception {
    Proxy proxy = loopback.proxy(loopback.server(options(), atServer).localAddress());
    proxy.toServer = garbling(new Random(1));
    proxy.toClient = garbling(new Random(2));
    Connection client = loopback.client(options()).connect(proxy.address(), atClient);

    for (int i = 0; i < 50; i++) {
      assertCarries(client, atServer);
    }

    client.close(Await.PATIENCE);
    atServer.closeReason();
    assertThat(atServer.blocks).isEmpty();
    assertThat(atClient.delivered).hasSize(50);
  }

  private static Proxy.Rule garbling(Random random) {
    return (datagram, forward) -> {
      forward.accept(datagram);
      byte[] damaged = datagram.clone();
      damaged[random.nextInt(damaged.length)] ^= (byte) (1 << random.nextInt(8));
      forward.accept(damaged);
      forward.accept(Arrays.copyOf(datagram, random.nextInt(datagram.length)));
      forward.accept(datagram);
    };
  }
}
