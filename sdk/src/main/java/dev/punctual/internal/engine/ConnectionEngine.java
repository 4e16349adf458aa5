package dev.punctual.internal.engine;

import dev.punctual.ConnectionOptions;
import dev.punctual.Counter;
import dev.punctual.Delivery;
import dev.punctual.NetworkEstimate;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.gcc.CongestionController;
import dev.punctual.gcc.Profile;
import dev.punctual.internal.engine.path.PathSet;
import dev.punctual.internal.engine.path.PathState;
import dev.punctual.internal.engine.path.RateControl;
import dev.punctual.internal.engine.recovery.SentPacket;
import dev.punctual.internal.engine.report.Counters;
import dev.punctual.internal.engine.report.Deliveries;
import dev.punctual.internal.engine.report.Estimates;
import dev.punctual.internal.engine.report.PacketReporter;
import dev.punctual.internal.engine.timestamps.WireClock;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.wire.Agreement;
import java.nio.ByteBuffer;
import java.util.function.Supplier;

/** The engine's front door. {@link Incoming} and {@link Outgoing} do the work. */
final class ConnectionEngine implements Engine {
  private final Counters counters = new Counters();
  private final PacketReporter reporter = new PacketReporter(counters);
  private final ConnectionFrameQueue connectionFrames = new ConnectionFrameQueue();
  private final Agreement agreement;
  private final Supplier<CongestionController> newFurtherController;
  private final boolean l4s;
  private final WireClock clock;
  private final PathSet paths;
  private final Streams streams;
  private final Estimates estimates;
  private final Lanes lanes;
  private final Incoming incoming;
  private final EnginePath firstPath;
  private boolean closed;

  ConnectionEngine(
      ConnectionOptions options,
      Agreement agreement,
      StreamContent content,
      Start start,
      Transport transport,
      EngineListener listener,
      Supplier<CongestionController> newController) {
    long nowMicros = start.nowMicros();
    this.agreement = agreement;
    newFurtherController = () -> RateControl.newControllerOfFurtherPath(options);
    // Only the default profile has the answer to marks that ECT(1) promises.
    l4s = options.l4s() && options.congestionProfile() == Profile.DEFAULT;
    clock = new WireClock(nowMicros, start.unixMicros());
    PathState first =
        new PathState(
            0, agreement, clock, newController, transport, l4s, start.roundTripMicros(), nowMicros);
    paths = new PathSet(first, new RateControl(options, nowMicros));
    EngineListener events = content.reportingTo(listener);
    streams = new Streams(options, agreement, content, clock, paths, events, counters);
    estimates = new Estimates(paths, streams.sender, events, nowMicros);
    lanes = new Lanes(paths, streams, connectionFrames);
    Lane lane = addLane(first, transport, nowMicros);
    incoming = new Incoming(agreement, clock, lanes, lane, streams, reporter);
    firstPath = new Handle(lane);
  }

  @Override
  public void submit(
      long blockId,
      byte[] payload,
      int sizeBytes,
      Delivery delivery,
      long startMicros,
      long nowMicros) {
    long deadlineMicros = Deliveries.deadlineMicros(delivery);
    counters.addBlock(Counter.BLOCKS_SENT, Counter.BYTES_SENT, sizeBytes);
    paths.rates.onBlock(
        sizeBytes,
        deadlineMicros == BlockInfo.NO_DEADLINE
            ? CongestionController.NEVER_MICROS
            : deadlineMicros,
        nowMicros);
    streams.sender.add(
        blockId,
        streams.withHeader(payload, sizeBytes),
        streams.content.blockHeader().length + sizeBytes,
        delivery.priority(),
        deadlineMicros,
        delivery.dependents(),
        startMicros);
    if (closed) {
      streams.sender.close();
    }
  }

  @Override
  public void update(long blockId, Delivery delivery, long nowMicros) {
    streams.sender.update(
        blockId, delivery.priority(), Deliveries.deadlineMicros(delivery), delivery.dependents());
  }

  @Override
  public void retreat(long blockId) {
    streams.sender.retreat(blockId);
  }

  @Override
  public void cancelIncoming(long blockId) {
    if (!closed) {
      streams.receiver.cancel(blockId);
    }
  }

  @Override
  public void release(int blocks, long receivedBytes) {
    streams.receiver.release(blocks, receivedBytes);
  }

  @Override
  public void setShortOfMemory(boolean isShort) {
    streams.receiver.setShortOfMemory(isShort);
  }

  @Override
  public boolean hasBacklog() {
    return streams.sender.readyBytes() > 0;
  }

  @Override
  public long unfinishedBytes() {
    return streams.receiver.heldBytes() + streams.content.heldBytes();
  }

  @Override
  public int framesInLatestPacket() {
    return incoming.framesInLatestPacket();
  }

  @Override
  public EnginePath firstPath() {
    return firstPath;
  }

  @Override
  public EnginePath addPath(long pathId, Transport transport, long nowMicros) {
    PathState path =
        new PathState(
            pathId,
            agreement,
            clock,
            newFurtherController,
            transport,
            l4s,
            paths.roundTripMicros(),
            nowMicros);
    paths.add(path);
    return new Handle(addLane(path, transport, nowMicros));
  }

  @Override
  public boolean sendNext(long nowMicros) {
    if (closed) {
      return false;
    }
    lanes.runTimers(nowMicros);
    streams.sender.expire(nowMicros);
    streams.content.runTimer(nowMicros);
    estimates.reportIfDue(nowMicros);
    return lanes.sendNext(nowMicros);
  }

  @Override
  public long nextWakeMicros(long nowMicros) {
    if (closed) {
      return CongestionController.NEVER_MICROS;
    }
    long wakeMicros = lanes.nextWakeMicros(nowMicros);
    wakeMicros = Math.min(wakeMicros, streams.sender.nextExpiryMicros());
    wakeMicros = Math.min(wakeMicros, streams.content.timerMicros());
    wakeMicros = Math.min(wakeMicros, estimates.dueMicros());
    if (!timedOut(nowMicros)) {
      wakeMicros = Math.min(wakeMicros, lanes.timeoutMicros());
    }
    return Math.max(wakeMicros, nowMicros + 1);
  }

  @Override
  public boolean timedOut(long nowMicros) {
    return nowMicros >= lanes.timeoutMicros();
  }

  @Override
  public void sendReliably(byte[] frame) throws ProtocolViolation {
    connectionFrames.add(frame);
  }

  @Override
  public boolean isUnacknowledged(byte[] frame) {
    return connectionFrames.isUnacknowledged(frame);
  }

  @Override
  public long probeTimeoutMicros() {
    return lanes.probeTimeoutMicros();
  }

  @Override
  public long slowestPathBitsPerSecond() {
    return lanes.slowestBitsPerSecond();
  }

  @Override
  public void close(long nowMicros) {
    boolean wasOpen = !closed;
    closed = true;
    streams.close();
    if (wasOpen) {
      lanes.flushAcks(nowMicros);
    }
  }

  @Override
  public void observe(EngineObserver observer) {
    reporter.observe(observer);
  }

  @Override
  public NetworkEstimate estimate(long nowMicros) {
    return estimates.current(nowMicros);
  }

  @Override
  public Counters counters() {
    return counters;
  }

  private Lane addLane(PathState path, Transport transport, long nowMicros) {
    path.reliable = transport.isReliable();
    Liveness liveness = new Liveness(agreement.idleTimeoutMicros(), path.roundTrip, nowMicros);
    PacketFates fates =
        new PacketFates(path, paths, streams, connectionFrames, estimates, reporter);
    Outgoing outgoing =
        new Outgoing(transport, path, streams, connectionFrames, liveness, fates, reporter, lanes);
    Lane lane = new Lane(path, transport, liveness, fates, outgoing);
    lanes.add(lane);
    return lane;
  }

  private final class Handle implements EnginePath {
    private final Lane lane;
    private final PathState path;

    Handle(Lane lane) {
      this.lane = lane;
      path = lane.path();
    }

    @Override
    public boolean onPacket(
        long packetNumber, ByteBuffer frames, Ecn ecn, long arrivalMicros, long nowMicros)
        throws ProtocolViolation {
      return !closed
          && incoming.onPacket(lane, packetNumber, frames, ecn, arrivalMicros, nowMicros);
    }

    @Override
    public long takePacketNumber(long nowMicros) {
      SentPacket packet = path.recovery.begin(nowMicros, lane.fates());
      path.recovery.onSent(packet);
      return packet.number;
    }

    @Override
    public long largestAcknowledged() {
      return path.recovery.largestAcked();
    }

    @Override
    public long probeTimeoutMicros() {
      return path.roundTrip.probeTimeoutMicros();
    }

    @Override
    public void onValidated(long roundTripMicros, long nowMicros) {
      path.roundTrip.guess(roundTripMicros);
      path.packetSize.restart();
      path.fading.start(nowMicros);
      path.usable = !path.abandoned;
      paths.review(nowMicros);
      ping();
    }

    @Override
    public void onMigrated(long nowMicros) {
      path.reliable = lane.transport().isReliable();
      path.onMigrated(nowMicros);
    }

    @Override
    public void ping() {
      lane.outgoing().ping();
    }

    @Override
    public void setBackup(boolean backup) {
      path.backup = backup;
    }

    @Override
    public long overdueForMicros(long nowMicros) {
      path.doubt.review(nowMicros);
      return path.doubt.overdueForMicros(nowMicros);
    }

    @Override
    public void abandon(long nowMicros) {
      path.usable = false;
      path.abandoned = true;
      paths.review(nowMicros);
      lane.fates().rescueInFlight();
    }

    @Override
    public void discard(long nowMicros) {
      lanes.remove(lane, nowMicros);
    }
  }
}
