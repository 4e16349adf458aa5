package dev.punctual.lab.internal.emulator;

import static java.util.Objects.requireNonNull;

import dev.punctual.internal.loop.Threads;
import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.Seeds;
import dev.punctual.lab.internal.link.Link;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.link.Traffic;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Forwards UDP between clients and one server through the link model, in real time. All clients
 * share the two links, and the server sees each at a port of its own. The links' time starts with
 * the first datagram.
 *
 * <pre>{@code
 * try (UdpEmulator link = UdpEmulator.to(server.localAddress(), LinkSpec.rate(2e6)).start()) {
 *   client.connect(link.localAddress(), listener);
 * }
 * }</pre>
 */
public final class UdpEmulator implements AutoCloseable {
  /** The most clients at once. One more replaces the client that has been silent longest. */
  public static final int MAX_CLIENTS = 512;

  private static final int SOCKET_BUFFER_BYTES = 4 << 20;
  private static final int DATAGRAMS_PER_TURN = 64;

  /** The datagrams that one direction has taken in and lost. */
  public record Totals(long packets, long lost) {}

  private record Client(
      InetSocketAddress address, DatagramChannel upstream, Link.Lane out, Link.Lane back) {}

  private final InetSocketAddress server;
  private final Way forward;
  private final Way backward;
  private final Selector selector;
  private final DatagramChannel front;
  private final InetSocketAddress localAddress;
  private final Map<InetSocketAddress, Client> clients = new LinkedHashMap<>(16, 0.75f, true);
  private final ByteBuffer datagram = ByteBuffer.allocate(65_536);
  private final DelayLine delayLine = new DelayLine();
  private final CompletableFuture<IOException> failure = new CompletableFuture<>();
  private final Thread reader = new Thread(this::read, "punctual-link-reader");
  private volatile @Nullable Long originNanos;
  private volatile boolean closed;

  private UdpEmulator(Builder settings) throws IOException {
    server = settings.server;
    forward = new Way(settings.forward, Seeds.stream(settings.seed, 0), settings.records);
    backward = new Way(settings.backward, Seeds.stream(settings.seed, 1), false);
    selector = Selector.open();
    try {
      front = openChannel();
      localAddress = (InetSocketAddress) front.bind(settings.listen).getLocalAddress();
    } catch (IOException | RuntimeException notBound) {
      closeChannels();
      throw notBound;
    }
  }

  /** An emulator in front of a server, with {@code forward} as the link toward it. */
  public static Builder to(InetSocketAddress server, LinkSpec forward) {
    return new Builder(server, forward);
  }

  /** Where clients send. */
  public InetSocketAddress localAddress() {
    return localAddress;
  }

  /** The links' time; 0 until the first datagram. */
  public double nowSeconds() {
    Long origin = originNanos;
    return origin == null ? 0 : Micros.toSeconds((System.nanoTime() - origin) / 1000);
  }

  /** Reads the record of the link toward the server. Forwarding waits, so be brief. */
  public <T> T measure(Function<Traffic, T> measurement) {
    synchronized (forward) {
      if (forward.traffic == null) {
        throw new IllegalStateException("the emulator was not asked to record");
      }
      return measurement.apply(forward.traffic);
    }
  }

  public Totals forwardTotals() {
    return forward.totals();
  }

  public Totals backwardTotals() {
    return backward.totals();
  }

  /** Completes if a socket error stops the emulator. */
  public Future<IOException> failure() {
    return failure;
  }

  /** Ends both threads and closes every socket. Datagrams still on the link are lost. */
  @Override
  public void close() throws IOException {
    closed = true;
    if (selector.isOpen()) {
      selector.wakeup();
      Threads.join(reader);
      delayLine.close();
      closeChannels();
    }
  }

  private void read() {
    try {
      while (!closed) {
        selector.select();
        for (SelectionKey key : selector.selectedKeys()) {
          if (key.attachment() instanceof Client client) {
            readFromServer(client);
          } else {
            readFromClients();
          }
        }
        selector.selectedKeys().clear();
      }
    } catch (IOException broken) {
      failure.complete(broken);
    }
  }

  private void readFromClients() throws IOException {
    for (int i = 0; i < DATAGRAMS_PER_TURN; i++) {
      if (!(front.receive(datagram.clear()) instanceof InetSocketAddress address)) {
        return;
      }
      Client client = client(address);
      forward.carry(client.out(), client.upstream(), server);
    }
  }

  private void readFromServer(Client client) {
    try {
      for (int i = 0; i < DATAGRAMS_PER_TURN; i++) {
        if (client.upstream().receive(datagram.clear()) == null) {
          return;
        }
        backward.carry(client.back(), front, client.address());
      }
    } catch (IOException unreachable) {
      // The server is not there, or this client was just replaced. Both look like loss.
    }
  }

  private Client client(InetSocketAddress address) throws IOException {
    Client client = clients.get(address);
    if (client == null) {
      if (clients.size() == MAX_CLIENTS) {
        Iterator<Client> quietest = clients.values().iterator();
        Client gone = quietest.next();
        gone.upstream().close();
        forward.close(gone.out());
        backward.close(gone.back());
        quietest.remove();
      }
      client = new Client(address, openChannel().connect(server), forward.lane(), backward.lane());
      client.upstream().keyFor(selector).attach(client);
      clients.put(address, client);
    }
    return client;
  }

  private DatagramChannel openChannel() throws IOException {
    DatagramChannel channel = DatagramChannel.open();
    channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
    return channel
        .setOption(StandardSocketOptions.SO_RCVBUF, SOCKET_BUFFER_BYTES)
        .setOption(StandardSocketOptions.SO_SNDBUF, SOCKET_BUFFER_BYTES);
  }

  private void closeChannels() throws IOException {
    try (selector) {
      for (SelectionKey key : selector.keys()) {
        key.channel().close();
      }
    }
  }

  /** One direction: its link, and what it has carried. */
  private final class Way {
    private final Link link;
    private final @Nullable Traffic traffic;
    private long packets;
    private long lost;

    Way(LinkSpec spec, SplittableRandom random, boolean records) {
      link = new Link(spec, random, this::wakeAt);
      traffic = records ? new Traffic() : null;
    }

    synchronized void close(Link.Lane lane) {
      lane.close();
    }

    private void wakeAt(long micros, Runnable action) {
      delayLine.at(
          toNanos(micros),
          () -> {
            synchronized (this) {
              action.run();
            }
          });
    }

    private long toNanos(long linkMicros) {
      return requireNonNull(originNanos) + 1000 * linkMicros;
    }

    Link.Lane lane() {
      return link.lane(-1, traffic);
    }

    synchronized void carry(Link.Lane lane, DatagramChannel channel, InetSocketAddress to) {
      long nowNanos = System.nanoTime();
      Long origin = originNanos;
      if (origin == null) {
        origin = nowNanos;
        originNanos = origin;
      }
      int headerBytes = to.getAddress() instanceof Inet6Address ? 48 : 28;
      byte[] bytes = Arrays.copyOf(datagram.array(), datagram.position());
      packets++;
      lane.send(
          bytes.length + headerBytes,
          false,
          (nowNanos - origin) / 1000,
          arrivalMicros -> {
            if (arrivalMicros == Link.LOST
                || !delayLine.add(toNanos(arrivalMicros), bytes, channel, to)) {
              lost++;
            } else if (lane.duplicates()) {
              delayLine.add(toNanos(arrivalMicros), bytes, channel, to);
            }
          });
    }

    synchronized Totals totals() {
      return new Totals(packets, lost);
    }
  }

  /** The settings of an emulator. */
  public static final class Builder {
    private final InetSocketAddress server;
    private final LinkSpec forward;
    private LinkSpec backward;
    private InetSocketAddress listen;
    private long seed = 1;
    private boolean records;

    private Builder(InetSocketAddress server, LinkSpec forward) {
      this.server = server;
      this.forward = forward;
      backward = forward.cleanWayBack();
      listen =
          new InetSocketAddress(
              server.getAddress() instanceof Inet6Address ? "::1" : "127.0.0.1", 0);
    }

    /** The link from the server. Default: the same delay, with no limit or loss. */
    public Builder back(LinkSpec link) {
      backward = link;
      return this;
    }

    /** Default: a free port on loopback. */
    public Builder listen(InetSocketAddress address) {
      listen = address;
      return this;
    }

    /** Default: 1. */
    public Builder seed(long seed) {
      this.seed = seed;
      return this;
    }

    /** Records each packet toward the server for {@link #measure}. Memory grows with the run. */
    public Builder recording() {
      records = true;
      return this;
    }

    /** Binds the socket and starts to forward. */
    public UdpEmulator start() throws IOException {
      UdpEmulator emulator = new UdpEmulator(this);
      emulator.delayLine.start();
      emulator.reader.setDaemon(true);
      emulator.reader.start();
      return emulator;
    }
  }
}
