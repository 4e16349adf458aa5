package dev.punctual.internal.endpoint;

import static dev.punctual.internal.packet.PacketProtection.LOCAL_ID_BYTES;
import static java.util.Objects.requireNonNull;

import dev.punctual.internal.admission.Admitted;
import dev.punctual.internal.admission.AdmittingLoop;
import dev.punctual.internal.admission.Places.Place;
import dev.punctual.internal.kwik.ServerHandshake;
import dev.punctual.internal.loop.DatagramHandler;
import dev.punctual.internal.loop.EventLoop;
import dev.punctual.internal.packet.LongHeader;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.Socket;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** One of a server's event loops. It leads each of its datagrams to its connection by ID. */
final class ServerLoop implements DatagramHandler, AdmittingLoop {
  private static final int FIXED_BIT = 0x40;

  final ServerEndpoint server;
  final Endpoint endpoint;
  final AtomicInteger connections = new AtomicInteger();

  private final int index;
  private @Nullable Socket socket;

  ServerLoop(ServerEndpoint server, Endpoint endpoint, int index) {
    this.server = server;
    this.endpoint = endpoint;
    this.index = index;
  }

  /** Gives the loop its way to send, before it starts. */
  void sendThrough(Socket shared) {
    socket = shared;
  }

  Socket socket() {
    return requireNonNull(socket);
  }

  @Override
  public void onDatagram(
      byte[] datagram, int sizeBytes, FourTuple path, long arrivalMicros, Ecn ecn) {
    if (LongHeader.startsWith(datagram[0])) {
      onLongHeader(datagram, sizeBytes, path, arrivalMicros, ecn);
    } else if (sizeBytes > LOCAL_ID_BYTES && (datagram[0] & FIXED_BIT) != 0) {
      ServerSide side = server.routes.find(datagram, 1, LOCAL_ID_BYTES);
      if (side == null) {
        ByteBuffer reset = server.resets().answer(datagram, sizeBytes, arrivalMicros);
        if (reset != null) {
          send(reset, path);
        }
      } else if (equals(side.home())) {
        side.connection.onDatagram(datagram, sizeBytes, path, arrivalMicros, ecn);
      }
    }
  }

  private void onLongHeader(
      byte[] datagram, int sizeBytes, FourTuple path, long arrivalMicros, Ecn ecn) {
    LongHeader header = LongHeader.read(datagram, 0, sizeBytes);
    if (header == null) {
      return;
    }
    // An ID that the client chose may name any loop. Admission takes those packets home.
    ServerSide side = server.routes.find(header.destinationId());
    if (side != null && equals(side.home()) && side.hasGreeted()) {
      side.connection.onDatagram(datagram, sizeBytes, path, arrivalMicros, ecn);
    } else {
      server.admission.enqueue(header, datagram, sizeBytes, path, arrivalMicros);
    }
  }

  @Override
  public void onReceiveError(IOException error) {
    if (!socket().isOpen() && !endpoint.isStopped()) {
      server.fail(error);
    }
  }

  void abandonAll(IOException error) {
    for (QuicConnection connection : List.copyOf(endpoint.connections)) {
      connection.abandon(ClientSide.socketError(error));
    }
  }

  @Override
  public EventLoop loop() {
    return endpoint.loop;
  }

  @Override
  public int connections() {
    return connections.get();
  }

  @Override
  public boolean isStopped() {
    return endpoint.isStopped() || server.hasFailed();
  }

  @Override
  public byte[] randomBytes(int count) {
    return endpoint.randomBytes(count);
  }

  @Override
  public void steer(byte[] localId) {
    Switchboard.steer(localId, index, server.loops.size());
  }

  @Override
  public Admitted start(ServerHandshake handshake, byte[] chosenId, FourTuple path, Place place) {
    ServerSide side = new ServerSide(this, place, handshake, path);
    connections.incrementAndGet();
    side.route(chosenId);
    side.route(handshake.localId());
    side.connection.start();
    return side;
  }

  @Override
  public void send(ByteBuffer datagram, FourTuple path) {
    send(datagram, path, Ecn.NOT_ECT);
  }

  void send(ByteBuffer datagram, FourTuple path, Ecn ecn) {
    try {
      if (!server.hasFailed()) {
        (path.tcp() ? requireNonNull(server.tunnels) : socket()).send(datagram, path, ecn);
      }
    } catch (IOException e) {
      // While the socket is open, the trouble is with one destination.
      onReceiveError(e);
    }
  }
}
