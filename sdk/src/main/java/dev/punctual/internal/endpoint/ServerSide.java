package dev.punctual.internal.endpoint;

import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.internal.admission.Admitted;
import dev.punctual.internal.admission.Places.Place;
import dev.punctual.internal.kwik.ServerHandshake;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.runtime.EngineDriver;
import dev.punctual.internal.socket.FourTuple;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One connection's share of a server: its routes, and its place in the counts. */
final class ServerSide implements ConnectionSide, Admitted {
  final QuicConnection connection;

  private final ServerEndpoint server;
  private final Place place;
  private final List<ByteBuffer> routes = new ArrayList<>();
  private @Nullable ServerHandshake handshake;

  ServerSide(
      ServerEndpoint server,
      Place place,
      ServerHandshake handshake,
      FourTuple path,
      Supplier<? extends ConnectionListener> newListener) {
    this.server = server;
    this.place = place;
    this.handshake = handshake;
    connection = new QuicConnection(server.endpoint, this, handshake, path, newListener);
  }

  /** See {@link ServerHandshake#hasGreeted}. */
  boolean hasGreeted() {
    return handshake == null || handshake.hasGreeted();
  }

  /** Leads packets with this ID here, unless they already lead somewhere. */
  void route(byte[] id) {
    ByteBuffer key = ByteBuffer.wrap(id);
    if (server.routes.putIfAbsent(key, this) == null) {
      routes.add(key);
    }
  }

  @Override
  public void send(ByteBuffer datagram, FourTuple path) {
    server.send(datagram, path);
  }

  @Override
  public void onDatagram(byte[] datagram, int sizeBytes, FourTuple path, long arrivalMicros) {
    connection.onDatagram(datagram, sizeBytes, path, arrivalMicros);
    if (hasGreeted()) {
      place.onHello();
    }
  }

  @Override
  public void refuse(String why) {
    connection.refuse(why);
  }

  @Override
  public void abandon(Ending ending) {
    connection.abandon(ending);
  }

  @Override
  public byte[] addRoute(byte[] localId) {
    route(localId);
    return server.resetTokenOf(localId);
  }

  @Override
  public void removeRoute(byte[] localId) {
    ByteBuffer key = ByteBuffer.wrap(localId);
    if (routes.remove(key)) {
      server.routes.remove(key);
    }
  }

  @Override
  public void onOpen(Connection handle, EngineDriver driver) {
    handshake = null;
    place.onOpen();
  }

  @Override
  public void onEnded(Ending ending) {
    handshake = null;
    place.onEnded(Clock.nowMicros());
  }

  @Override
  public void onListenerDone() {
    server.endpoint.loop.execute(place::release);
  }

  @Override
  public void release() {
    routes.forEach(server.routes::remove);
  }
}
