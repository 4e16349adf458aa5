package dev.punctual.lab.internal.emulator;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.punctual.lab.internal.link.LinkSpec;
import java.io.IOException;
import java.net.BindException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class UdpEmulatorTest {
  private final List<DatagramSocket> sockets = new ArrayList<>();

  @AfterEach
  void closeSockets() {
    sockets.forEach(DatagramSocket::close);
  }

  @Test
  void eachClientGetsItsOwnAnswerNoSoonerThanTheDelay() throws IOException {
    DatagramSocket server = socket();
    List<DatagramSocket> clients = List.of(socket(), socket(), socket());
    try (UdpEmulator link = start(server, LinkSpec.unlimited().delay(ofMillis(30)))) {
      long startNanos = System.nanoTime();
      for (int i = 0; i < clients.size(); i++) {
        send(clients.get(i), 10 + i, link.localAddress());
      }
      for (int i = 0; i < clients.size(); i++) {
        server.send(receive(server));
      }
      for (int i = 0; i < clients.size(); i++) {
        assertThat(receive(clients.get(i)).getLength()).isEqualTo(10 + i);
      }
      assertThat(System.nanoTime() - startNanos).isGreaterThanOrEqualTo(59_990_000);
    }
  }

  @Test
  void countsWholeIpPacketsAgainstTheRateAndMtu() throws IOException {
    DatagramSocket server = socket();
    DatagramSocket client = socket();
    try (UdpEmulator link = start(server, LinkSpec.rate(1e6).mtuBytes(1250))) {
      long startNanos = System.nanoTime();
      send(client, 1223, link.localAddress());
      for (int i = 0; i < 10; i++) {
        send(client, 1222, link.localAddress());
      }
      for (int i = 0; i < 10; i++) {
        assertThat(receive(server).getLength()).isEqualTo(1222);
      }

      assertThat(System.nanoTime() - startNanos).isGreaterThanOrEqualTo(99_990_000);
      assertThat(link.forwardTotals()).isEqualTo(new UdpEmulator.Totals(11, 1));
      long deliveredBytes = link.measure(traffic -> traffic.deliveredBytes(0, 1000));
      assertThat(deliveredBytes).isEqualTo(12_500);
    }
  }

  @Test
  void managedQueueDrainsWithNoFurtherDatagramToWakeIt() throws IOException {
    DatagramSocket server = socket();
    DatagramSocket client = socket();
    try (UdpEmulator link = start(server, LinkSpec.rate(1e6).fqCodel())) {
      long startNanos = System.nanoTime();
      for (int i = 0; i < 5; i++) {
        send(client, 1222 + i, link.localAddress());
      }
      for (int i = 0; i < 5; i++) {
        assertThat(receive(server).getLength()).isEqualTo(1222 + i);
      }

      assertThat(System.nanoTime() - startNanos).isGreaterThanOrEqualTo(49_990_000);
    }
  }

  @Test
  void goesOnPastItsLimitOfClients() throws IOException {
    DatagramSocket server = socket();
    try (UdpEmulator link = start(server, LinkSpec.unlimited())) {
      for (int i = 0; i < UdpEmulator.MAX_CLIENTS + 2; i++) {
        DatagramSocket client = socket();
        send(client, 1 + i, link.localAddress());
        server.send(receive(server));
        assertThat(receive(client).getLength()).isEqualTo(1 + i);
      }
    }
  }

  @Test
  void closeEndsItsThreadsAndFreesItsPort() throws IOException {
    DatagramSocket server = socket();
    UdpEmulator link = start(server, LinkSpec.unlimited());
    UdpEmulator.Builder samePort =
        UdpEmulator.to(address(server), LinkSpec.unlimited()).listen(link.localAddress());
    assertThatThrownBy(samePort::start).isInstanceOf(BindException.class);

    link.close();
    link.close();
    samePort.start().close();

    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("punctual-link"));
  }

  private static UdpEmulator start(DatagramSocket server, LinkSpec spec) throws IOException {
    return UdpEmulator.to(address(server), spec).recording().start();
  }

  private static InetSocketAddress address(DatagramSocket socket) {
    return (InetSocketAddress) socket.getLocalSocketAddress();
  }

  private DatagramSocket socket() throws IOException {
    DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    socket.setSoTimeout(20_000);
    sockets.add(socket);
    return socket;
  }

  private static void send(DatagramSocket from, int bytes, SocketAddress to) throws IOException {
    from.send(new DatagramPacket(new byte[bytes], bytes, to));
  }

  private static DatagramPacket receive(DatagramSocket socket) throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[2000], 2000);
    socket.receive(packet);
    return packet;
  }
}
