package dev.punctual;

import static dev.punctual.testing.Loopback.assertCarries;
import static dev.punctual.testing.Loopback.options;
import static dev.punctual.testing.Loopback.payload;
import static dev.punctual.testing.RawClient.varints;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.punctual.media.MediaSession;
import dev.punctual.media.Playout;
import dev.punctual.testing.Await;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import dev.punctual.testing.RawClient;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A server's limits on real sockets: what one peer takes, it does not take from the others. */
class ServerLimitsTest {
  private static final int BLOCK_BYTES = 50_000;
  private static final int BUDGET_BYTES = 400_000;

  @RegisterExtension final Loopback loopback = new Loopback();
  private final Heard atClient = new Heard();
  private final Heard atServer = new Heard();
  private final CountDownLatch gate = new CountDownLatch(1);
  private final Heard stuck =
      new Heard() {
        @Override
        public void onBlock(Connection connection, ReceivedBlock block) {
          if (block.sizeBytes() == BLOCK_BYTES) {
            Await.opening(gate);
          }
          super.onBlock(connection, block);
        }
      };

  @Test
  void theLargestHolderIsClosedAndTheCallBesideItGoesOn() throws Exception {
    Server server = loopback.server(small(), atServer);
    Connection call = loopback.client(options()).connect(server.localAddress(), atClient);
    RawClient holder = loopback.closeLater(new RawClient(server.localAddress(), p -> p)).connect();

    for (int block = 0; block < 60; block++) {
      holder.send(varints(0x0a, block << 2 | 2, 4_000), new byte[4_000]);
    }

    assertThat(holder.awaitClose().reason()).contains("out of memory");
    assertThat(atServer.closeReason().kind()).isEqualTo(CloseReason.Kind.REFUSED);
    assertCarries(call, atServer);
    assertThat(server.count(ServerCounter.CLOSED_FOR_MEMORY)).isEqualTo(1);
    call.close();
    awaitEmpty(server);
  }

  @Test
  void whatTheApplicationRetainsCountsToo() throws Exception {
    Server server = loopback.server(small(), atServer);
    loopback.client(options()).connect(server.localAddress(), atClient);

    atServer.connection().setRetainedBytes(Long.MAX_VALUE);

    assertThat(atClient.closeReason().message()).contains("out of memory");
    awaitEmpty(server);
  }

  @Test
  void soDoFramesThatAMediaSessionHoldsForATrackNeverAnnounced() throws Exception {
    MediaSession session = MediaSession.create(Playout.adaptive(), track -> frame -> {});
    Server server = loopback.server(small(), session.connectionListener());
    Connection holder = loopback.client(options()).connect(server.localAddress(), atClient);

    int headerBytes = 4_000;
    byte[] paddedEmptyFrame = Arrays.copyOf(varints(1, headerBytes, 7), 3 + headerBytes);
    for (int frame = 0; frame < 120; frame++) {
      holder.send(paddedEmptyFrame, Delivery.reliable());
    }

    assertThat(atClient.closeReason().message()).contains("out of memory");
    awaitEmpty(server);
  }

  @Test
  void aSlowListenerSlowsItsPeerWithinTheBudgetAndLosesNothing() throws Exception {
    Server server = loopback.server(small(), stuck);
    Client client = loopback.client(options());
    Connection upload = client.connect(server.localAddress(), atClient);
    for (int block = 0; block < 30; block++) {
      upload.send(payload(BLOCK_BYTES), Delivery.reliable());
    }

    Await.until("it is held up", () -> server.count(ServerCounter.PACKETS_DROPPED_FOR_MEMORY) > 0);
    assertCarries(client.connect(server.localAddress(), new Heard()), stuck);
    assertThat(server.count(ServerCounter.MEMORY_USED_BYTES)).isBetween(200_000L, 400_000L);

    gate.countDown();
    Await.until("all arrive", () -> stuck.blocks.size() == 30);
  }

  @Test
  void blocksForAPeerThatTakesNoneAreRefusedWithinTheBudget() throws Exception {
    Server server = loopback.server(small(), atServer);
    RawClient deaf = new RawClient(server.localAddress(), p -> p).connect();
    Connection toDeaf = atServer.connection();

    SendResult result;
    do {
      result = toDeaf.send(payload(BLOCK_BYTES), Delivery.reliable());
    } while (result.accepted());

    assertThat(result.refusal()).contains(SendResult.Refusal.BUSY);
    assertThat(server.count(ServerCounter.MEMORY_USED_BYTES)).isBetween(150_000L, 400_000L);
    loopback.client(options()).connect(server.localAddress(), atClient);
    assertCarries(atServer.connection(), atClient);
    deaf.close();
  }

  @Test
  void aClosedConnectionKeepsItsPlaceUntilItsListenerIsDone() throws Exception {
    Server server = loopback.server(small().maxConnections(1), stuck);
    Client client = loopback.client(options());
    Connection upload = client.connect(server.localAddress(), atClient);
    upload.send(payload(BLOCK_BYTES), Delivery.reliable());
    upload.close(Await.PATIENCE);

    assertThatThrownBy(() -> client.connect(server.localAddress(), new Heard()))
        .hasMessageContaining("limit of connections");
    assertThat(server.count(ServerCounter.MEMORY_USED_BYTES)).isGreaterThan(BLOCK_BYTES);

    gate.countDown();
    stuck.block();
    awaitEmpty(server);
    assertCarries(client.connect(server.localAddress(), new Heard()), stuck);
  }

  @Test
  void anAddressHasALimitOfItsOwn() throws Exception {
    Server server = loopback.server(small().maxConnectionsPerAddress(1), atServer);
    Client client = loopback.client(options());
    client.connect(server.localAddress(), atClient);

    assertThatThrownBy(() -> client.connect(server.localAddress(), new Heard()))
        .hasMessageContaining("from this address");
    assertThat(server.count(ServerCounter.REFUSED_ADDRESS_FULL)).isPositive();
  }

  @Test
  void aBudgetMustHoldTheLargestBlocks() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> loopback.server(small().memoryBudgetBytes(BLOCK_BYTES), atServer))
        .withMessageContaining("maxBlockBytes");
  }

  private static Server.Builder small() {
    return Server.builder(Loopback.IDENTITY)
        .options(options().maxBlockBytes(BLOCK_BYTES).build())
        .memoryBudgetBytes(BUDGET_BYTES);
  }

  private static void awaitEmpty(Server server) throws InterruptedException {
    Await.until("no place is taken", () -> server.count(ServerCounter.CONNECTIONS) == 0);
    assertThat(server.count(ServerCounter.MEMORY_USED_BYTES)).isZero();
  }
}
