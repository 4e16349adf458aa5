package dev.punctual.internal.engine;

import dev.punctual.ConnectionOptions;
import dev.punctual.Counter;
import dev.punctual.Delivery;
import dev.punctual.NetworkEstimate;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.gcc.CongestionController;
import dev.punctual.internal.engine.path.PathState;
import dev.punctual.internal.engine.path.RateControl;
import dev.punctual.internal.engine.recovery.SentPacket;
import dev.punctual.internal.engine.report.Counters;
import dev.punctual.internal.engine.report.Deliveries;
import dev.punctual.internal.engine.report.Estimates;
import dev.punctual.internal.engine.report.PacketReporter;
import dev.punctual.internal.engine.timestamps.WireClock;
import dev.punctual.internal.wire.Agreement;
import java.nio.ByteBuffer;
import java.util.function.Supplier;

/** The engine's front door. {@link Incoming} and {@link Outgoing} do the work. */
final class ConnectionEngine implements Engine {
  private final Counters counters = new Counters();
  private final PacketReporter reporter = new PacketReporter(counters);
  private final ConnectionFrameQueue connectionFrames = new ConnectionFrameQueue();
  private final PathState path;
  private final Streams streams;
  private final Liveness liveness;
  private final Estimates estimates;
  private final PacketFates fates;
  private final Incoming incoming;
  private final Outgoing outgoing;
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
    WireClock clock = new WireClock(nowMicros, start.unixMicros());
    path =
        new PathState(
            agreement,
            clock,
            new RateControl(options, newController, nowMicros),
            transport,
            start.roundTripMicros(),
            nowMicros);
    EngineListener events = content.reportingTo(listener);
    streams = new Streams(options, agreement, content, clock, path, events, counters);
    liveness = new Liveness(agreement.idleTimeoutMicros(), path.roundTrip, nowMicros);
    estimates = new Estimates(path, streams.sender, events, nowMicros);
    fates = new PacketFates(path, streams, connectionFrames, estimates, reporter);
    incoming = new Incoming(agreement, transport, clock, path, streams, liveness, fates, reporter);
    outgoing = new Outgoing(transport, path, streams, connectionFrames, liveness, fates, reporter);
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
    path.rates.onBlock(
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
  public long unfinishedBytes() {
    return streams.receiver.heldBytes() + streams.content.heldBytes();
  }

  @Override
  public int framesInLatestPacket() {
    return incoming.framesInLatestPacket();
  }

  @Override
  public boolean onPacket(long packetNumber, ByteBuffer frames, long arrivalMicros, long nowMicros)
      throws ProtocolViolation {
    return !closed && incoming.onPacket(packetNumber, frames, arrivalMicros, nowMicros);
  }

  @Override
  public boolean sendNext(long nowMicros) {
    if (closed) {
      return false;
    }
    path.recovery.runTimer(nowMicros, fates);
    streams.sender.expire(nowMicros);
    streams.content.runTimer(nowMicros);
    estimates.reportIfDue(nowMicros);
    return outgoing.sendNext(nowMicros);
  }

  @Override
  public long nextWakeMicros(long nowMicros) {
    if (closed) {
      return CongestionController.NEVER_MICROS;
    }
    long wakeMicros = outgoing.nextSendMicros(nowMicros);
    wakeMicros = Math.min(wakeMicros, path.recovery.timerMicros());
    wakeMicros = Math.min(wakeMicros, streams.sender.nextExpiryMicros());
    wakeMicros = Math.min(wakeMicros, streams.content.timerMicros());
    wakeMicros = Math.min(wakeMicros, estimates.dueMicros());
    if (!timedOut(nowMicros)) {
      wakeMicros = Math.min(wakeMicros, liveness.timeoutMicros());
    }
    return Math.max(wakeMicros, nowMicros + 1);
  }

  @Override
  public boolean timedOut(long nowMicros) {
    return nowMicros >= liveness.timeoutMicros();
  }

  @Override
  public void sendReliably(byte[] frame) throws ProtocolViolation {
    connectionFrames.add(frame);
  }

  @Override
  public long takePacketNumber(long nowMicros) {
    SentPacket packet = path.recovery.begin(nowMicros, fates);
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
  public void onPathChanged(long nowMicros) {
    path.onMigrated(nowMicros);
  }

  @Override
  public void close(long nowMicros) {
    boolean wasOpen = !closed;
    closed = true;
    streams.close();
    if (wasOpen) {
      outgoing.flushAck(nowMicros);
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
}
