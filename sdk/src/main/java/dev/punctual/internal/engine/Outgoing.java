package dev.punctual.internal.engine;

import static dev.punctual.gcc.CongestionController.NEVER_MICROS;

import dev.punctual.dtp.internal.send.Twins;
import dev.punctual.gcc.CongestionController;
import dev.punctual.internal.engine.path.PathState;
import dev.punctual.internal.engine.recovery.SentPacket;
import dev.punctual.internal.engine.report.PacketReporter;
import dev.punctual.internal.engine.timestamps.FeedbackWriter;
import dev.punctual.internal.wire.QuicFrameType;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Decides what a path's next packet is for, and puts it together. */
final class Outgoing {
  private enum Load {
    /** Only an ACK, which is not paced. */
    NONE,
    /** A PING alone, or beside an ACK that is due anyway. */
    PING,
    /** Whatever waits; failing that, a PING if one is owed. */
    WAITING,
    /** Pieces that are under way on another path. */
    TWINS,
    PADDING,
    SIZE_PROBE
  }

  private static final long MOST_PROBE_LEAD_MICROS = 50_000;

  private final Transport transport;
  private final PathState path;
  private final Streams streams;
  private final ConnectionFrameQueue connectionFrames;
  private final Liveness liveness;
  private final PacketFates fates;
  private final PacketReporter reporter;
  private final Lanes lanes;

  final Twins twins = new Twins();

  private boolean pingWanted;

  Outgoing(
      Transport transport,
      PathState path,
      Streams streams,
      ConnectionFrameQueue connectionFrames,
      Liveness liveness,
      PacketFates fates,
      PacketReporter reporter,
      Lanes lanes) {
    this.lanes = lanes;
    this.transport = transport;
    this.path = path;
    this.streams = streams;
    this.connectionFrames = connectionFrames;
    this.liveness = liveness;
    this.fates = fates;
    this.reporter = reporter;
  }

  /** Sends a packet if one is due. */
  boolean sendNext(long nowMicros) {
    Load load = load(nowMicros);
    boolean ackDue = nowMicros >= path.acks.dueMicros();
    if (load == Load.NONE && ackDue && liveness.wantsRoundTrip(nowMicros)) {
      load = Load.PING;
    }
    return (load != Load.NONE || ackDue)
        && send(load, ackDue || path.acks.wantsRoom(nowMicros), nowMicros);
  }

  void ping() {
    pingWanted = true;
  }

  /** Sends the ACK of a path that may no longer be sent on. */
  void sendAckOf(PathState other, long nowMicros) {
    SentPacket packet = begin(nowMicros);
    ByteBuffer out = transport.startPacket(packet.number);
    int start = out.position();
    int bufferLimit = out.limit();
    other.feedback.writeAckAlone(out.limit(start + FeedbackWriter.FULL_ACK_BYTES), nowMicros);
    other.acks.onAckSent(nowMicros);
    reporter.onAckSent();
    finish(packet, out.limit(bufferLimit), start);
  }

  void flushAck(long nowMicros) {
    if (path.acks.isWaiting()) {
      send(Load.NONE, true, nowMicros);
    }
  }

  long nextSendMicros(long nowMicros) {
    long pacedMicros = NEVER_MICROS;
    if (path.hasRoom()) {
      reportBacklog(nowMicros);
      pacedMicros =
          lanes.isTurnOf(path) || !twins.isEmpty()
              ? controller().nextSendMicros(nowMicros)
              : controller().nextPaddingMicros(nowMicros);
    }
    return Math.min(pacedMicros, Math.min(path.acks.dueMicros(), liveness.pingMicros()));
  }

  private Load load(long nowMicros) {
    reportBacklog(nowMicros);
    if (owesPing(nowMicros)) {
      // Behind a stalled TCP, blocks would only grow old in the kernel's queue.
      boolean bare = !path.carrying || path.reliable || isFarAheadOfPacer(nowMicros);
      return bare ? Load.PING : Load.WAITING;
    }
    if (!path.hasRoom()) {
      return Load.NONE;
    }
    if (path.carrying && path.packetSize.probeBytes() > 0) {
      return Load.SIZE_PROBE;
    }
    if (lanes.isTurnOf(path) || !twins.isEmpty()) {
      Load load = twins.isEmpty() || lanes.goesBeforeTwins(path) ? Load.WAITING : Load.TWINS;
      return nowMicros >= controller().nextSendMicros(nowMicros) ? load : Load.NONE;
    }
    return nowMicros >= controller().nextPaddingMicros(nowMicros) ? Load.PADDING : Load.NONE;
  }

  /** Under heavy loss probes follow each other, and full ones would outrun the lowest rate. */
  private boolean isFarAheadOfPacer(long nowMicros) {
    long pacedMicros = controller().nextSendMicros(nowMicros);
    return pacedMicros != NEVER_MICROS && pacedMicros - nowMicros > MOST_PROBE_LEAD_MICROS;
  }

  private boolean owesPing(long nowMicros) {
    return pingWanted || path.recovery.owesProbe() || nowMicros >= liveness.pingMicros();
  }

  void reportBacklog(long nowMicros) {
    path.onBacklog(lanes.backlogBytes(path), lanes.paths.rates.shortestDeadlineMicros(), nowMicros);
  }

  private SentPacket begin(long nowMicros) {
    SentPacket packet = path.recovery.begin(nowMicros, fates);
    packet.frames.pathId = path.id;
    return packet;
  }

  private boolean send(Load load, boolean ackFirst, long nowMicros) {
    SentPacket packet = begin(nowMicros);
    ByteBuffer out = transport.startPacket(packet.number);
    int start = out.position();
    int timestampBytes = path.feedback.timestampBytes(nowMicros);
    path.overheadBytes = transport.overheadBytes() + timestampBytes;
    int packetBytes =
        load == Load.SIZE_PROBE ? path.packetSize.probeBytes() : path.packetSize.bytes();
    int bufferLimit = out.limit();
    out.limit(start + packetBytes - path.overheadBytes);

    // A size probe may well be lost, so an ACK waits for the next packet.
    boolean takesAck = load != Load.SIZE_PROBE;
    if (takesAck && ackFirst) {
      writeAck(out, packet);
    }
    int loadStart = out.position();
    writeLoad(load, out, packet);
    packet.ackEliciting = out.position() > loadStart;
    if (out.position() == start) {
      out.limit(bufferLimit);
      return false;
    }
    if (takesAck
        && out.remaining() >= FeedbackWriter.FULL_ACK_BYTES
        && path.acks.wantsSpareRoom(nowMicros)) {
      writeAck(out, packet);
    }
    out.limit(bufferLimit);
    path.feedback.writeTimestamp(out, packet);
    if (packet.padding) {
      int paddedBytes =
          packet.sizeProbe ? packetBytes : Math.min(packetBytes, controller().paddingBytes());
      pad(out, Math.max(out.position(), start + paddedBytes - transport.overheadBytes()));
    }
    finish(packet, out, start);
    if (load == Load.WAITING) {
      lanes.onBlocksSent(path, packet);
    }
    return true;
  }

  private void writeLoad(Load load, ByteBuffer out, SentPacket packet) {
    int start = out.position();
    if (load == Load.WAITING) {
      connectionFrames.write(out, packet);
      streams.write(out, packet.frames, packet.sentMicros);
    }
    if (load == Load.TWINS) {
      streams.sender.writeTwins(twins, out, packet.frames, packet.sentMicros);
      packet.covered = true;
    }
    packet.sizeProbe = load == Load.SIZE_PROBE;
    packet.padding = packet.sizeProbe || load == Load.PADDING;
    if (packet.padding
        || load == Load.PING
        || (load == Load.WAITING && out.position() == start && owesPing(packet.sentMicros))) {
      out.put((byte) QuicFrameType.PING);
    }
  }

  private void writeAck(ByteBuffer out, SentPacket packet) {
    path.feedback.writeAck(out, packet);
    path.acks.onAckSent(packet.sentMicros);
    reporter.onAckSent();
  }

  private void finish(SentPacket packet, ByteBuffer out, int start) {
    packet.wireBytes = out.position() - start + transport.overheadBytes();
    path.ecn.choose(packet);
    reporter.onSent(packet, out, start);
    path.recovery.onSent(packet);
    lanes.paths.onSent(path, packet);
    if (packet.isCongestionControlled()) {
      controller().onPacketSent(packet.number, packet.wireBytes, packet.padding, packet.sentMicros);
    }
    if (packet.ackEliciting) {
      pingWanted = false;
      liveness.onAsked(packet.sentMicros);
      path.onAsked(packet.sentMicros);
    }
    if (packet.sizeProbe) {
      path.packetSize.onProbeSent(packet);
    }
    transport.sendPacket(packet.number, out, packet.ecn);
  }

  private static void pad(ByteBuffer out, int end) {
    Arrays.fill(
        out.array(),
        out.arrayOffset() + out.position(),
        out.arrayOffset() + end,
        (byte) QuicFrameType.PADDING);
    out.position(end);
  }

  private CongestionController controller() {
    return path.controller();
  }
}
