package dev.punctual.internal.engine;

import dev.punctual.gcc.CongestionController;
import dev.punctual.internal.engine.path.PathSet;
import dev.punctual.internal.engine.path.PathState;
import dev.punctual.internal.engine.recovery.Recovery;
import dev.punctual.internal.engine.recovery.SentPacket;
import dev.punctual.internal.engine.report.Estimates;
import dev.punctual.internal.engine.report.PacketReporter;

/** Passes the fate of each sent packet to the parts that had a stake in it. */
final class PacketFates implements Recovery.Listener {
  /** After this many probe timeouts in a row, the packets may be too large for the path. */
  private static final int TIMEOUTS_TO_SHRINK = 3;

  private final PathState path;
  private final PathSet paths;
  private final Streams streams;
  private final ConnectionFrameQueue connectionFrames;
  private final Estimates estimates;
  private final PacketReporter reporter;
  private long rescuedBelow;

  PacketFates(
      PathState path,
      PathSet paths,
      Streams streams,
      ConnectionFrameQueue connectionFrames,
      Estimates estimates,
      PacketReporter reporter) {
    this.path = path;
    this.paths = paths;
    this.streams = streams;
    this.connectionFrames = connectionFrames;
    this.estimates = estimates;
    this.reporter = reporter;
  }

  @Override
  public void onAcked(SentPacket packet) {
    if (packet.hasAck()) {
      path.received.onAckConfirmed(packet.largestInAck);
    }
    connectionFrames.onAcked(packet);
    if (path.sent.isOnThisPath(packet.sentMicros)) {
      path.packetSize.onAcked(packet);
    }
    if (!packet.isCongestionControlled()) {
      return;
    }
    controller().onPacketAcked(packet.number, packet.peerMicros);
    paths.onAcked(path, packet);
    if (packet.state == SentPacket.State.LOST) {
      path.loss.onFound();
    } else {
      path.loss.onAcked();
    }
    if (packet.frames.size() > 0) {
      path.onDataAcked(packet.sentMicros);
      streams.sender.onAcked(packet.frames, path.arrivals.arrivalMicros(packet));
      streams.content.onAcked(packet.frames);
    }
  }

  @Override
  public void onLost(SentPacket packet, long nowMicros) {
    connectionFrames.onLost(packet);
    boolean onThisPath = path.sent.isOnThisPath(packet.sentMicros);
    if (onThisPath) {
      path.packetSize.onLost(packet);
    }
    if (packet.isCongestionControlled()) {
      controller().onPacketLost(packet.number);
      if (onThisPath) {
        path.loss.onLost(packet.ordinal);
      }
      resend(packet);
    }
    reporter.onLost(packet, nowMicros);
  }

  @Override
  public void onMarked(long packets) {
    controller().onPacketsMarked(packets, path.ecn.isScalable());
    reporter.onMarked(packets);
  }

  @Override
  public void onFeedback(long roundTripMicros, long inFlightBytes, long nowMicros) {
    controller().onFeedback(roundTripMicros, nowMicros);
    estimates.onFeedback();
    reporter.onFeedback(path, inFlightBytes, nowMicros);
  }

  @Override
  public void onProbeTimeout(SentPacket latest, int timeoutsInARow, long nowMicros) {
    if (path.reliable) {
      return; // TCP is resending it.
    }
    if (timeoutsInARow == TIMEOUTS_TO_SHRINK) {
      path.packetSize.restart();
    }
    if (!latest.covered && streams.sender.readyBytes() == 0) {
      streams.sender.resendAsProbe(latest.frames, nowMicros);
    }
  }

  /** Has what is in flight sent again by other paths, without counting it as lost. */
  void rescueInFlight() {
    for (SentPacket packet; (packet = path.recovery.inFlightFrom(rescuedBelow)) != null; ) {
      rescuedBelow = packet.number + 1;
      connectionFrames.onLost(packet);
      resend(packet);
    }
  }

  private void resend(SentPacket packet) {
    if (!packet.covered) {
      packet.covered = true;
      streams.onLost(packet.frames);
    }
  }

  private CongestionController controller() {
    return path.controller();
  }
}
