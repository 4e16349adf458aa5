package dev.punctual.internal.endpoint;

import static java.util.Objects.requireNonNull;

import dev.punctual.Connection;
import dev.punctual.internal.admission.Admitted;
import dev.punctual.internal.admission.Places.Place;
import dev.punctual.internal.kwik.ServerHandshake;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.runtime.EngineDriver;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One connection's share of a server: its routes, and its place in the counts. */
final class ServerSide implements ConnectionSide, Admitted {
  final QuicConnection connection;

  private final ServerLoop home;
  private final Place place;
  private final List<byte[]> ids = new ArrayList<>();
  private @Nullable ServerHandshake handshake;

  ServerSide(ServerLoop home, Place place, ServerHandshake handshake, FourTuple path) {
    this.home = home;
    this.place = place;
    this.handshake = handshake;
    connection = new QuicConnection(home.endpoint, this, handshake, path, home.server.newListener);
  }

  /** See {@link ServerHandshake#hasGreeted}. */
  boolean hasGreeted() {
    return handshake == null || handshake.hasGreeted();
  }

  /** Leads packets with this ID here, unless they already lead somewhere. */
  void route(byte[] id) {
    if (home.server.routes.add(id, this)) {
      ids.add(id);
    }
  }

  @Override
  public ServerLoop home() {
    return home;
  }

  @Override
  public void send(ByteBuffer datagram, FourTuple path, Ecn ecn) {
    if (path.tcp() && connection.open() != null) {
      requireNonNull(home.server.tunnels).keep(path);
    }
    home.send(datagram, path, ecn);
  }

  @Override
  public void onDatagram(byte[] datagram, int sizeBytes, FourTuple path, long arrivalMicros) {
    connection.onDatagram(datagram, sizeBytes, path, arrivalMicros, Ecn.NOT_ECT);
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
    home.steer(localId);
    route(localId);
    return home.server.resets().tokenOf(localId);
  }

  @Override
  public void removeRoute(byte[] localId) {
    if (ids.removeIf(id -> Arrays.equals(id, localId))) {
      home.server.routes.remove(localId);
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
    place.release();
  }

  @Override
  public void release() {
    ids.forEach(home.server.routes::remove);
    home.connections.decrementAndGet();
  }
}
