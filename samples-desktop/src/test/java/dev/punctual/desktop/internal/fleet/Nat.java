package dev.punctual.desktop.internal.fleet;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;

/** Passes one client's datagrams to a server, from an address and port that can change. */
final class Nat implements AutoCloseable {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private interface Sender {
    void send(DatagramPacket packet) throws IOException;
  }

  private final DatagramSocket inside = new DatagramSocket(new InetSocketAddress(LOOPBACK, 0));
  private volatile DatagramSocket outside;
  private volatile SocketAddress client;

  Nat(int serverPort, String host) throws IOException {
    moveTo(host);
    pump(
        inside,
        packet -> {
          client = packet.getSocketAddress();
          packet.setSocketAddress(new InetSocketAddress(LOOPBACK, serverPort));
          outside.send(packet);
        });
  }

  int port() {
    return inside.getLocalPort();
  }

  /** Takes a new port on this host. */
  void moveTo(String host) throws IOException {
    DatagramSocket former = outside;
    outside = new DatagramSocket(new InetSocketAddress(host, 0));
    pump(
        outside,
        packet -> {
          packet.setSocketAddress(client);
          inside.send(packet);
        });
    if (former != null) {
      former.close();
    }
  }

  private static void pump(DatagramSocket from, Sender onward) {
    new Thread(
            () -> {
              while (!from.isClosed()) {
                try {
                  DatagramPacket packet = new DatagramPacket(new byte[9000], 9000);
                  from.receive(packet);
                  onward.send(packet);
                } catch (IOException closed) {
                  // The datagram is lost, as one may be.
                }
              }
            })
        .start();
  }

  @Override
  public void close() {
    inside.close();
    outside.close();
  }
}
