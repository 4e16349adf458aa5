package dev.punctual.internal.engine;

import static dev.punctual.gcc.CongestionController.UNKNOWN_MICROS;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.dtp.internal.frame.RepairHeader;
import dev.punctual.dtp.internal.frame.StreamFrames;
import dev.punctual.internal.engine.path.PathState;
import dev.punctual.internal.engine.report.PacketReporter;
import dev.punctual.internal.engine.timestamps.WireClock;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.wire.AckFrame;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.FrameHandler;
import dev.punctual.internal.wire.FrameReader;
import java.nio.ByteBuffer;

/** Takes the peer's packets, and hands each frame to the part that it is for. */
final class Incoming implements FrameHandler {

  private final WireClock clock;
  private final Lanes lanes;
  private final Streams streams;

  private final PacketReporter reporter;
  private final FrameReader reader;
  private final int peerExponent;

  // Of the packet being read.
  private Lane lane;
  private long packetNumber;
  private long arrivalMicros;
  private long nowMicros;
  private long departureTicks;
  private boolean pinged;
  private boolean padded;
  private boolean urgent;

  Incoming(
      Agreement agreement,
      WireClock clock,
      Lanes lanes,
      Lane first,
      Streams streams,
      PacketReporter reporter) {

    this.clock = clock;
    this.lanes = lanes;
    lane = first;
    this.streams = streams;

    this.reporter = reporter;
    peerExponent = agreement.peer().ackDelayExponent();
    reader = FrameReader.ofPeersPackets(agreement);
  }

  /** See {@link EnginePath#onPacket}. */
  boolean onPacket(
      Lane lane, long packetNumber, ByteBuffer frames, Ecn ecn, long arrivalMicros, long nowMicros)
      throws ProtocolViolation {
    PathState path = lane.path();
    if (path.received.isDuplicate(packetNumber)) {
      return false;
    }
    this.lane = lane;
    this.packetNumber = packetNumber;
    this.arrivalMicros = arrivalMicros;
    this.nowMicros = nowMicros;
    departureTicks = -1;
    pinged = false;
    padded = false;
    long largestBefore = path.received.largest();
    urgent = packetNumber != largestBefore + 1 || ecn == Ecn.CE;
    reporter.onReceived(
        path.id, packetNumber, frames, lane.transport().overheadBytes(), arrivalMicros);
    reader.read(frames, this);

    boolean ackEliciting = reader.wasAckEliciting();
    path.received.add(packetNumber, arrivalMicros);
    path.received.ecn.add(ecn);
    path.feedback.onArrival(packetNumber, ackEliciting, arrivalMicros);
    // A bare PING asks for an answer. Padded ones come in trains, which are best answered together.
    path.acks.onPacket(
        ackEliciting, urgent || largestBefore < 0 || (pinged && !padded), arrivalMicros);
    if (ackEliciting && departureTicks >= 0) {
      path.feedback.onDeparture(departureTicks, departureMicros(), arrivalMicros);
    }
    lane.liveness().onHeard(nowMicros);
    streams.sender.onPeerActivity();
    return packetNumber > largestBefore && !reader.wasOnlyProbing();
  }

  int framesInLatestPacket() {
    return reader.frameCount();
  }

  @Override
  public void onAck(AckFrame ack) throws ProtocolViolation {
    Lane acked = lanes.find(ack.pathId);
    if (acked == null) {
      lane.transport().onAckOfUnknownPath(ack.pathId);
      return;
    }
    PathState path = acked.path();
    path.recovery.check(ack);
    path.arrivals.stamp(ack, departureMicros(), arrivalMicros, path.sent);
    path.recovery.onAck(ack, arrivalMicros, nowMicros, acked.fates());
  }

  @Override
  public void onTimestamp(long ticks) {
    departureTicks = Math.max(departureTicks, ticks);
  }

  @Override
  public void onMinOwdAck(long delayMicros, long ownTicks) {
    if (ownTicks > clock.ticks(arrivalMicros)) {
      return;
    }
    long sentMicros = clock.microsAt(ownTicks);
    if (lane.path().sent.isOnThisPath(sentMicros)) {
      lane.path().roundTrip.onFastestPacket(arrivalMicros - sentMicros, delayMicros);
    }
  }

  @Override
  public void onPadding(int lengthBytes) {
    padded = true;
  }

  @Override
  public void onPing() {
    pinged = true;
  }

  @Override
  public void onConnectionFrame(int type, ByteBuffer frame) throws ProtocolViolation {
    urgent = true;
    lane.transport().onConnectionFrame(type, frame);
  }

  @Override
  public void onStream(long streamId, long offset, ByteBuffer data, int lengthBytes, boolean fin)
      throws ProtocolViolation {
    urgent |=
        streams.content.takesData(streamId, offset, data, lengthBytes, fin, arrivalMicros)
            || streams.receiver.onStream(streamId, offset, data, lengthBytes, fin)
            || fin;
  }

  @Override
  public void onRepair(RepairHeader header, ByteBuffer symbol) throws ProtocolViolation {
    urgent |= streams.receiver.onRepair(header, symbol);
  }

  @Override
  public void onBlockInfo(BlockInfo info) throws ProtocolViolation {
    streams.receiver.onBlockInfo(info, sendingOrder(), arrivalMicros);
  }

  @Override
  public void onResetStream(long streamId, long errorCode, long finalSizeBytes)
      throws ProtocolViolation {
    if (!streams.content.takesReset(streamId, finalSizeBytes)) {
      streams.receiver.onResetStream(streamId, finalSizeBytes);
    }
  }

  @Override
  public void onStreamDataBlocked(long streamId, long limitBytes) throws ProtocolViolation {
    if (!streams.content.takesDataBlocked(streamId)) {
      streams.receiver.onStreamDataBlocked(streamId, limitBytes);
    }
  }

  @Override
  public void onStopSending(long streamId, long errorCode) throws ProtocolViolation {
    if (!streams.content.takesStopSending(streamId)) {
      streams.sender.onStopSending(streamId);
    }
  }

  @Override
  public void onMaxStreamData(long streamId, long limitBytes) throws ProtocolViolation {
    if (!streams.content.takesMaxStreamData(streamId, limitBytes)) {
      streams.sender.onMaxStreamData(streamId, limitBytes);
    }
  }

  @Override
  public void onLimit(int type, long limit) {
    if (type == StreamFrames.MAX_DATA) {
      streams.credit.onMaxData(limit);
    } else if (type == StreamFrames.MAX_STREAMS_UNI) {
      streams.credit.onMaxStreams(streams.content.allowedBlocks(limit));
    }
  }

  /** Packet numbers of different paths do not compare, so there the time of sending has to do. */
  private long sendingOrder() {
    return lanes.wereSeveral()
        ? Varint.MAX + clock.sinceBasisMicros(arrivalMicros - lane.path().roundTrip.minMicros() / 2)
        : packetNumber;
  }

  /** The packet's TIMESTAMP on the peer's clock, or unknown. */
  private long departureMicros() {
    return departureTicks < 0
        ? UNKNOWN_MICROS
        : Math.min(departureTicks, Varint.MAX >> peerExponent) << peerExponent;
  }
}
