package dev.punctual.internal.endpoint;

import static dev.punctual.internal.packet.PacketProtection.LOCAL_ID_BYTES;

import dev.punctual.ConnectionListener;
import dev.punctual.ServerCounter;
import dev.punctual.internal.admission.Admission;
import dev.punctual.internal.admission.Admitted;
import dev.punctual.internal.admission.AdmittingServer;
import dev.punctual.internal.admission.Limits;
import dev.punctual.internal.admission.Places.Place;
import dev.punctual.internal.kwik.HandshakeSettings;
import dev.punctual.internal.kwik.ServerHandshake;
import dev.punctual.internal.kwik.ServerHandshakes;
import dev.punctual.internal.loop.DatagramHandler;
import dev.punctual.internal.loop.RingFeed;
import dev.punctual.internal.packet.LongHeader;
import dev.punctual.internal.runtime.MemoryBudget;
import dev.punctual.internal.runtime.ServerCounts;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.Socket;
import dev.punctual.internal.tls.Credentials;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;
import org.jspecify.annotations.Nullable;

/** A server's socket. It leads each datagram to its connection by connection ID. */
public final class ServerEndpoint implements DatagramHandler, AdmittingServer, AutoCloseable {
  private static final Logger LOG = new LoggerImpl(ServerEndpoint.class.getName());
  private static final int FIXED_BIT = 0x40;

  final Endpoint endpoint;
  final Socket socket;

  // A ByteBuffer is Comparable, so IDs that a client chose to collide still cost O(log n).
  final Map<ByteBuffer, ServerSide> routes = new HashMap<>();

  private final InetSocketAddress localAddress;
  private final ServerCounts counts;
  private final Admission admission;
  private final Supplier<? extends ConnectionListener> newListener;
  private final ByteBuffer lookupKey = ByteBuffer.allocate(LOCAL_ID_BYTES);
  private final ServerHandshakes answers;
  private final String host = HostIdentity.read();
  private volatile StatelessResets resets;
  private boolean failed;

  private ServerEndpoint(
      Endpoint endpoint,
      InetSocketAddress address,
      Credentials credentials,
      Limits limits,
      ServerCounts counts,
      Supplier<? extends ConnectionListener> newListener)
      throws IOException {
    this.endpoint = endpoint;
    this.counts = counts;
    socket = endpoint.sockets.listen(address, new RingFeed(endpoint.loop, this));
    localAddress = socket.localAddress();
    resets = resetsFor(credentials);
    this.newListener = newListener;
    answers = new ServerHandshakes(endpoint.handshakes, credentials, this::resetTokenOf);
    admission =
        new Admission(this, endpoint.loop, answers, limits, endpoint.runtime.memory(), counts);
  }

  /** Binds the address and starts the threads. */
  public static ServerEndpoint listen(
      InetSocketAddress address,
      Credentials credentials,
      EndpointSettings settings,
      Limits limits,
      Supplier<? extends ConnectionListener> newListener)
      throws IOException {
    HandshakeSettings handshakes =
        new HandshakeSettings(settings.options(), settings.webTransport() != null);
    ServerCounts counts = new ServerCounts();
    MemoryBudget memory = new MemoryBudget(limits.memoryBudgetBytes(), counts);
    Endpoint endpoint = new Endpoint("punctual-server", false, settings, handshakes, memory);
    try {
      ServerEndpoint server =
          new ServerEndpoint(endpoint, address, credentials, limits, counts, newListener);
      endpoint.start();
      return server;
    } catch (IOException | RuntimeException e) {
      endpoint.discard();
      throw e;
    }
  }

  public void setBrowserCredentials(Credentials credentials) {
    answers.setBrowserCredentials(credentials);
  }

  public InetSocketAddress localAddress() {
    return localAddress;
  }

  public long count(ServerCounter counter) {
    return counts.get(counter);
  }

  /** New reset tokens follow the new key too, since that is the one a restart would find. */
  public synchronized void setCredentials(Credentials credentials) {
    answers.setCredentials(credentials);
    resets = resetsFor(credentials);
  }

  /** Closes all connections and the socket, and ends the threads. */
  @Override
  public void close() {
    endpoint.close(() -> {}, socket::close);
  }

  @Override
  public void onDatagram(
      byte[] datagram, int sizeBytes, FourTuple path, long arrivalMicros, Ecn ecn) {
    if (LongHeader.startsWith(datagram[0])) {
      onLongHeader(datagram, sizeBytes, path, arrivalMicros);
    } else if (sizeBytes > LOCAL_ID_BYTES && (datagram[0] & FIXED_BIT) != 0) {
      System.arraycopy(datagram, 1, lookupKey.array(), 0, LOCAL_ID_BYTES);
      ServerSide side = routes.get(lookupKey);
      if (side != null) {
        side.connection.onDatagram(datagram, sizeBytes, path, arrivalMicros);
      } else {
        ByteBuffer reset = resets.answer(datagram, sizeBytes, arrivalMicros);
        if (reset != null) {
          send(reset, path);
        }
      }
    }
  }

  @Override
  public void onReceiveError(IOException error) {
    if (!socket.isOpen() && !failed && !endpoint.isStopped()) {
      failed = true;
      LOG.error("The socket on " + localAddress + " failed, so the server takes no more", error);
      for (QuicConnection connection : List.copyOf(endpoint.connections)) {
        connection.abandon(ClientSide.socketError(error));
      }
    }
  }

  @Override
  public boolean isStopped() {
    return endpoint.isStopped();
  }

  @Override
  public byte[] randomBytes(int count) {
    return endpoint.randomBytes(count);
  }

  @Override
  public @Nullable Admitted find(byte[] connectionId) {
    return routes.get(ByteBuffer.wrap(connectionId));
  }

  @Override
  public Admitted start(ServerHandshake handshake, byte[] chosenId, FourTuple path, Place place) {
    ServerSide side = new ServerSide(this, place, handshake, path, newListener);
    side.route(chosenId);
    side.route(handshake.localId());
    side.connection.start();
    return side;
  }

  @Override
  public void send(ByteBuffer datagram, FourTuple path) {
    try {
      if (!failed) {
        socket.send(datagram, path, Ecn.NOT_ECT);
      }
    } catch (IOException e) {
      // While the socket is open, the trouble is with one destination.
      if (!socket.isOpen()) {
        endpoint.loop.execute(() -> onReceiveError(e));
      }
    }
  }

  byte[] resetTokenOf(byte[] connectionId) {
    return resets.tokenOf(connectionId);
  }

  private StatelessResets resetsFor(Credentials credentials) {
    return new StatelessResets(credentials.privateKey(), host, localAddress, endpoint::randomBytes);
  }

  private void onLongHeader(byte[] datagram, int sizeBytes, FourTuple path, long arrivalMicros) {
    LongHeader header = LongHeader.read(datagram, 0, sizeBytes);
    if (header == null) {
      return;
    }
    ServerSide side = routes.get(ByteBuffer.wrap(header.destinationId()));
    if (side != null && side.hasGreeted()) {
      side.connection.onDatagram(datagram, sizeBytes, path, arrivalMicros);
    } else {
      admission.enqueue(header, datagram, sizeBytes, path, arrivalMicros);
    }
  }
}
