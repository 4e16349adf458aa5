package dev.punctual.linux.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.Socket;
import dev.punctual.internal.socket.Sockets;
import dev.punctual.linux.internal.Station.Datagram;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.PortUnreachableException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@EnabledOnOs(
    value = OS.LINUX,
    architectures = {"amd64", "aarch64"})
class LinuxSocketsTest {
  private static final String HOST = "127.0.0.1";
  private static final long FAST_BITS_PER_SECOND = 10_000_000_000L;

  private final Random random = new Random(1);
  private Station near;
  private Station far;

  @BeforeEach
  void open() throws IOException {
    near = new Station(0);
    far = new Station(0);
  }

  @AfterEach
  void close() {
    near.close();
    far.close();
  }

  @Test
  void datagramsOfAnySizesAndMarksArriveWholeAndInOrder() throws IOException {
    LinuxSocket client = near.connect(HOST, far.listen(HOST));
    int[] sizes = {1, 40, 1199, 1200, 1472, Sockets.MAX_DATAGRAM_BYTES};
    for (int round = 0; round < 200; round++) {
      List<ByteBuffer> sent = new ArrayList<>();
      List<Ecn> marks = new ArrayList<>();
      int sizeBytes = sizes[round % sizes.length];
      Ecn ecn = Ecn.NOT_ECT;
      // Few enough bytes for the smallest buffer that a system gives.
      for (int bytes = 0; bytes < 150_000; bytes += sizeBytes + 1000) {
        if (random.nextInt(1 + round) == 0) {
          sizeBytes = sizes[random.nextInt(sizes.length)];
          ecn = random.nextBoolean() ? ecn : Ecn.of(random.nextInt());
        }
        sent.add(send(client, client.connectedPath(), sizeBytes, ecn));
        marks.add(ecn);
      }
      near.sockets.flush();

      List<Datagram> heard = far.take(sent.size());
      assertThat(heard).map(Datagram::bytes).isEqualTo(sent);
      assertThat(heard).map(Datagram::ecn).isEqualTo(marks);
    }
    assertThat(near.errors).isEmpty();
  }

  @Test
  void onAFastPathARunCrossesTheKernelAsOnePacket() throws IOException {
    LinuxSocket client = near.connect(HOST, far.listen(HOST));
    assumeTrue(client.joinsDatagrams);
    for (int datagram = 0; datagram < 40; datagram++) {
      send(client, client.connectedPath(), 1200, Ecn.NOT_ECT);
    }
    near.sockets.flush();

    assertThat(far.take(40).stream().map(Datagram::arrivalMicros).distinct()).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"0,1", "8000000,1", "20000000,2", "100000000,10"})
  void aRunHoldsAMillisecondOfItsPath(long bitsPerSecond, int datagramsInARun) throws IOException {
    LinuxSocket server = (LinuxSocket) far.listen(HOST);
    LinuxSocket client = near.connect(HOST, server);
    assumeTrue(client.joinsDatagrams);
    near.sockets.expectRate(bitsPerSecond);
    for (int datagram = 0; datagram < 20; datagram++) {
      client.send(ByteBuffer.allocate(1200), client.connectedPath(), Ecn.NOT_ECT);
    }
    near.sockets.flush();
    far.sockets.await(20_000_000);
    Messages first = new Messages(1, 1 << 16);
    first.setPiece(0, 0, 1 << 16);

    assertThat(Libc.recvmmsg(server.descriptor, first.pointerTo(0), 1, 0, 0)).isEqualTo(1);
    assertThat(first.receivedBytes(0)).isEqualTo(datagramsInARun * 1200);
  }

  @ParameterizedTest
  @CsvSource({"0.0.0.0,127.0.0.1", "0.0.0.0,127.9.8.7", "::,127.0.1.1", "::,::1", "::1,::1"})
  void aServerAnswersFromTheAddressCalledAndMarksGoBothWays(String bound, String called)
      throws IOException {
    assumeTrue(NetworkInterface.getByInetAddress(InetAddress.getAllByName("::1")[0]) != null);
    Socket server = far.listen(bound);
    LinuxSocket client = near.connect(called, server);
    FourTuple up = client.connectedPath();
    for (Ecn ecn : Ecn.values()) {
      send(client, up, 100, ecn);
      near.sockets.flush();
      Datagram call = far.take(1).get(0);
      send(server, call.path(), 100, ecn);
      send(server, call.path(), 50, ecn);
      far.sockets.flush();

      assertThat(call.path()).isEqualTo(new FourTuple(up.remote(), up.local()));
      assertThat(call.ecn()).isEqualTo(ecn);
      assertThat(near.take(2)).map(Datagram::ecn).containsExactly(ecn, ecn);
    }
  }

  @Test
  void oneFlushServesManyPeers() throws IOException {
    Socket server = far.listen("0.0.0.0");
    for (int peer = 1; peer <= 100; peer++) {
      LinuxSocket client = near.connect("127.0.0." + peer, server);
      send(client, client.connectedPath(), 100, Ecn.NOT_ECT);
    }
    near.sockets.flush();
    List<Datagram> calls = far.take(100);
    for (Datagram call : calls) {
      server.send(call.bytes().duplicate(), call.path(), Ecn.NOT_ECT);
    }
    far.sockets.flush();

    assertThat(near.take(100))
        .map(answer -> List.of(answer.bytes(), answer.path().local()))
        .containsExactlyInAnyOrderElementsOf(
            calls.stream().map(call -> List.of(call.bytes(), call.path().remote())).toList());
  }

  @Test
  void aPausedReaderStillLearnsWhenEachDatagramArrived() throws Exception {
    LinuxSocket client = near.connect(HOST, far.listen(HOST));
    awaitTimestamps(client);
    List<long[]> sendSpans = new ArrayList<>();
    for (int datagram = 0; datagram < 5; datagram++) {
      long beforeMicros = Clock.nowMicros();
      send(client, client.connectedPath(), 1200, Ecn.NOT_ECT);
      near.sockets.flush();
      Thread.sleep(10);
      sendSpans.add(new long[] {beforeMicros, Clock.nowMicros()});
    }

    List<Datagram> heard = far.take(5);
    for (int datagram = 0; datagram < 5; datagram++) {
      long[] span = sendSpans.get(datagram);
      assertThat(heard.get(datagram).arrivalMicros()).isBetween(span[0] - 100, span[1]);
    }
  }

  @Test
  void emptyAndOversizedDatagramsAreSkipped() throws IOException {
    LinuxSocket client = near.connect(HOST, far.listen(HOST));
    for (int sizeBytes : new int[] {0, 0, Sockets.MAX_DATAGRAM_BYTES + 1, 100, 0, 65_500, 7}) {
      send(client, client.connectedPath(), sizeBytes, Ecn.NOT_ECT);
    }
    near.sockets.flush();

    assertThat(far.take(2)).map(datagram -> datagram.bytes().remaining()).containsExactly(100, 7);
  }

  @Test
  void aClientHearsThatNothingListens() throws IOException {
    Socket server = far.listen(HOST);
    LinuxSocket client = near.connect(HOST, server);
    server.close();
    send(client, client.connectedPath(), 100, Ecn.NOT_ECT);
    near.sockets.flush();
    near.readUntil(() -> !near.errors.isEmpty());

    assertThat(near.errors).singleElement().isInstanceOf(PortUnreachableException.class);
    assertThat(client.isOpen()).isTrue();
  }

  @Test
  void closingSendsWhatIsHeldAndThenRefusesMore() throws IOException {
    LinuxSocket client = near.connect(HOST, far.listen(HOST));
    ByteBuffer last = send(client, client.connectedPath(), 100, Ecn.NOT_ECT);
    near.close();
    near.sockets.wake();

    assertThat(far.take(1).get(0).bytes()).isEqualTo(last);
    assertThatThrownBy(() -> client.send(last, client.connectedPath(), Ecn.NOT_ECT))
        .isInstanceOf(IOException.class);
  }

  @ParameterizedTest
  @CsvSource({"0.0.0.0", HOST})
  void loopsThatShareAPortEachHearTheirOwnConnections(String bound) throws IOException {
    try (Station second = new Station(0);
        Station third = new Station(0)) {
      Socket server = far.listen(bound);
      server.share(second.sockets, second);
      server.share(third.sockets, third);
      LinuxSocket client = near.connect(HOST, server);
      byte[][] packets = {{0x40, 3}, {0x40, 4}, {0x40, (byte) 254}, {(byte) 0xc0, 1}, {0x40}};
      for (byte[] packet : packets) {
        client.send(ByteBuffer.wrap(packet), client.connectedPath(), Ecn.NOT_ECT);
        near.sockets.flush();
      }

      assertThat(far.take(3))
          .map(datagram -> datagram.bytes().array())
          .containsExactly(packets[0], packets[3], packets[4]);
      assertThat(second.take(1).get(0).bytes().array()).isEqualTo(packets[1]);
      assertThat(third.take(1).get(0).bytes().array()).isEqualTo(packets[2]);
      assertThatThrownBy(() -> near.sockets.listen(server.localAddress(), near))
          .isInstanceOf(BindException.class)
          .hasMessageContaining("port " + server.localAddress().getPort());
    }
  }

  /** The kernel starts to take timestamps a moment after the first socket has asked for them. */
  private void awaitTimestamps(LinuxSocket client) throws Exception {
    for (int tries = 0; tries < 1000; tries++) {
      send(client, client.connectedPath(), 1, Ecn.NOT_ECT);
      near.sockets.flush();
      Thread.sleep(2);
      long readMicros = Clock.nowMicros();
      if (far.take(1).get(0).arrivalMicros() < readMicros - 1000) {
        return;
      }
    }
  }

  private ByteBuffer send(Socket from, FourTuple path, int sizeBytes, Ecn ecn) throws IOException {
    byte[] bytes = new byte[sizeBytes];
    random.nextBytes(bytes);
    near.sockets.expectRate(FAST_BITS_PER_SECOND);
    far.sockets.expectRate(FAST_BITS_PER_SECOND);
    from.send(ByteBuffer.wrap(bytes), path, ecn);
    return ByteBuffer.wrap(bytes);
  }
}
