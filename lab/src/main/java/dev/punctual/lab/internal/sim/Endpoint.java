package dev.punctual.lab.internal.sim;

import static java.util.Objects.requireNonNull;

import dev.punctual.CancelledBlock;
import dev.punctual.ConnectionOptions;
import dev.punctual.Counter;
import dev.punctual.DeliveredBlock;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.NetworkEstimate;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.engine.Engine;
import dev.punctual.internal.engine.EngineListener;
import dev.punctual.internal.engine.EnginePath;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.Negotiation;
import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.Series;
import dev.punctual.lab.internal.link.Link;
import dev.punctual.lab.internal.link.Traffic;
import dev.punctual.lab.internal.source.Payloads;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** One end of a simulated connection, as its application sees it. */
public final class Endpoint {
  private final Timeline timeline;
  private final ConnectionOptions options;
  private final HostClock clock;
  private final HostStalls stalls;
  private final SplittableRandom random;
  private final long startMicros;
  private final boolean checksPayloads;
  // By the ID of their path.
  private final List<Wire> wires = new ArrayList<>();
  private final List<Traffic> traffics = new ArrayList<>();

  private final BlockBook book;
  private final EstimateLog estimates = new EstimateLog();
  private final List<Source> sources = new ArrayList<>();
  private @Nullable EngineDriver driver;
  private @Nullable Agreement agreement;
  private byte[] sharedPayload = new byte[0];
  private int plannedActions;
  private long paddingBytes;

  Endpoint(
      Simulation simulation,
      FlowSpec spec,
      Direction direction,
      ConnectionOptions options,
      HostClock clock,
      HostStalls stalls) {
    this.stalls = stalls;
    this.options = options;
    this.clock = clock;
    timeline = simulation.timeline;
    random = simulation.newRandom();
    startMicros = Math.max(spec.startMicros, timeline.nowMicros());
    checksPayloads = spec.checksPayloads;
    addWire(simulation.link(direction), spec.delayMicros, false);
    book = new BlockBook(options.sendBufferBytes());
  }

  void connect(Endpoint peer, boolean client) {
    try {
      agreement = Negotiation.agree(options, client, Negotiation.offer(peer.options));
    } catch (ProtocolViolation violation) {
      throw new IllegalStateException("the two ends' options do not agree", violation);
    }
    Wire wire = wires.get(0);
    long roundTripMicros = roundTripMicros(wire, peer.wires.get(0));
    Engine.Start start =
        new Engine.Start(
            clock.read(startMicros), clock.readUnix(startMicros), Math.max(1, roundTripMicros));
    Engine engine = Engine.create(options, agreement, start, wire, new Reports(peer.book));
    estimates.add(startMicros, engine.estimate(start.nowMicros()));
    driver = new EngineDriver(engine, timeline, clock, stalls);
    driver.driveAt(startMicros);
    receive(peer.wires.get(0), engine.firstPath());
  }

  /** With {@code sharesFirstLink}, its packets are recorded with the first path's. */
  Wire addWire(Link link, long delayMicros, boolean sharesFirstLink) {
    Traffic traffic = sharesFirstLink ? traffic() : new Traffic();
    Wire wire = new Wire(timeline, link, delayMicros, traffic);
    wire.isPadding = this::hasJustPadded;
    traffics.add(traffic);
    wires.add(wire);
    return wire;
  }

  /** Validation is not simulated, but takes its time. */
  void openPath(Wire out, Wire in, boolean backup) {
    EnginePath path = driver().engine.addPath(wires.indexOf(out), out, clock.read(startMicros));
    path.setBackup(backup);
    receive(in, path);
    long roundTripMicros = roundTripMicros(out, in);
    atMicros(
        startMicros + 2 * roundTripMicros,
        () -> {
          path.onValidated(roundTripMicros, clockMicros());
          driver().driveAt(nowMicros());
        });
  }

  private void receive(Wire in, EnginePath path) {
    in.destination = (frames, number, ecn) -> driver().onPacket(path, frames, number, ecn);
    in.destinationResumeMicros = stalls::resumeMicros;
  }

  private long roundTripMicros(Wire out, Wire in) {
    return out.lane.delayMicros(startMicros) + in.lane.delayMicros(startMicros);
  }

  /** The engine counts a packet before it hands it over. */
  private boolean hasJustPadded() {
    long before = paddingBytes;
    paddingBytes = count(Counter.PADDING_BYTES);
    return paddingBytes > before;
  }

  /** Starts a source when the connection opens, or now if it is open. */
  public void play(Source source) {
    sources.add(source);
    atMicros(startMicros, () -> source.start(this));
  }

  /** Runs an action at a virtual time. */
  public void at(double second, Runnable action) {
    atMicros(Micros.ofSeconds(second), action);
  }

  /** Runs an action at a virtual time. */
  public void atMicros(long micros, Runnable action) {
    plannedActions++;
    timeline.at(
        micros,
        () -> {
          plannedActions--;
          action.run();
        });
  }

  /** Hands a block to the engine now, or refuses it as a connection would. */
  public BlockRecord send(int sizeBytes, Delivery delivery) {
    if (sizeBytes < 0 || sizeBytes > agreement().maxBlockBytes()) {
      throw new IllegalArgumentException(
          "a block has from 0 to " + agreement().maxBlockBytes() + " bytes, not " + sizeBytes);
    }
    BlockRecord block = new BlockRecord(nowMicros(), sizeBytes, delivery);
    byte[] payload = payload(block);
    if (book.admit(block, isOpen())) {
      engine().submit(block.id, payload, sizeBytes, delivery, clockMicros(), clockMicros());
    }
    return block;
  }

  /** The engine, to update, retreat or cancel with. It gets to send once the caller is done. */
  public Engine engine() {
    driver().driveAt(Math.max(startMicros, nowMicros()));
    return driver().engine;
  }

  /** The virtual time. */
  public long nowMicros() {
    return timeline.nowMicros();
  }

  /** This end's monotonic clock, which is the time that its engine takes. */
  public long clockMicros() {
    return clock.read(nowMicros());
  }

  /** The estimate that the engine last reported, as an application would see it. */
  public NetworkEstimate estimate() {
    return estimates.latest();
  }

  /** One figure of the estimates over time, at most a point every 10 ms. */
  public Series estimateSeries(ToDoubleFunction<NetworkEstimate> figure) {
    return estimates.series(figure);
  }

  /** Every block that this end offered, in order, refused ones included. */
  public List<BlockRecord> blocks() {
    return book.offered();
  }

  public long count(Counter counter) {
    return counter == Counter.BLOCKS_REFUSED
        ? book.refused()
        : driver().engine.counters().get(counter);
  }

  /** What the first path's link did with this end's packets. */
  public Traffic traffic() {
    return traffic(0);
  }

  /** The same for the link of a path. They count from 0, in the order in which they were added. */
  public Traffic traffic(int path) {
    return traffics.get(path);
  }

  public ConnectionOptions options() {
    return options;
  }

  public Agreement agreement() {
    return requireNonNull(agreement);
  }

  /** A seeded random stream of the caller's own. */
  public SplittableRandom newRandom() {
    return random.split();
  }

  /** Watches, changes or loses the packets that this end sends on the first path. */
  public void filterOutgoing(PacketFilter filter) {
    wires.get(0).filter = filter;
  }

  /** Plays an application that stops taking blocks, so that the peer gets no new credit. */
  public void holdCredit(boolean hold) {
    driver().holdCredit(hold);
  }

  /** False before the start, and after a close or an idle timeout. */
  public boolean isOpen() {
    return nowMicros() >= startMicros && driver().isOpen();
  }

  /** Closes this end without telling the peer, which times out. */
  public void close() {
    driver().close();
  }

  /** The part of the target that this end's fixed-rate sources take now. */
  long fixedBitsPerSecond() {
    long sum = 0;
    for (Source source : sources) {
      sum += source.fixedBitsPerSecond(nowMicros());
    }
    return sum;
  }

  double mostBitsPerSecond(long atMicros) {
    double sum = 0;
    for (Source source : sources) {
      sum += source.mostBitsPerSecond(atMicros, options.rateLimits());
    }
    return atMicros < startMicros ? 0 : sum;
  }

  boolean settled() {
    return plannedActions == 0
        && book.pending() == 0
        && wires.stream().allMatch(wire -> wire.packetsInQueue == 0);
  }

  long lastArrivalMicros() {
    return wires.stream().mapToLong(wire -> wire.lastArrivalMicros).max().orElse(0);
  }

  private EngineDriver driver() {
    return requireNonNull(driver);
  }

  private byte[] payload(BlockRecord block) {
    if (checksPayloads) {
      byte[] payload = new byte[block.sizeBytes()];
      random.nextBytes(payload);
      block.crc32 = Payloads.crc32(ByteBuffer.wrap(payload));
      return payload;
    }
    if (sharedPayload.length < block.sizeBytes()) {
      sharedPayload = new byte[Math.max(block.sizeBytes(), 2 * sharedPayload.length)];
    }
    return sharedPayload;
  }

  private final class Reports implements EngineListener {
    private final BlockBook peerBook;

    Reports(BlockBook peerBook) {
      this.peerBook = peerBook;
    }

    @Override
    public void onDelivered(DeliveredBlock block) {
      book.onDelivered(block, nowMicros());
    }

    @Override
    public void onDropped(DroppedBlock block) {
      book.onDropped(block, nowMicros());
    }

    @Override
    public void onReceived(long blockId, byte[] data, Delivery delivery, long dueMicros) {
      BlockRecord block = peerBook.onReceived(blockId, data, nowMicros());
      if (dueMicros != Long.MAX_VALUE) {
        block.dueAtReceiverMicros = clock.toVirtual(dueMicros);
      }
      driver().oweCredit(data.length);
    }

    @Override
    public void onCancelled(CancelledBlock block) {
      peerBook.onCancelled(block);
      driver().oweCredit(0);
    }

    @Override
    public void onEstimate(NetworkEstimate estimate) {
      estimates.add(nowMicros(), estimate);
    }
  }
}
