package dev.punctual.internal.engine.recovery;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;
import static dev.punctual.gcc.CongestionController.NEVER_MICROS;
import static dev.punctual.gcc.CongestionController.UNKNOWN_MICROS;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.RangeSet;
import dev.punctual.internal.engine.recovery.SentPacket.State;
import dev.punctual.internal.wire.AckFrame;
import org.jspecify.annotations.Nullable;

/** Loss detection and probe timeouts (RFC 9002, section 6), adapting to reordering. */
public final class Recovery {
  /** Takes the fate of each packet. */
  public interface Listener {
    /** The packet may have been declared lost before; its state still says so. */
    void onAcked(SentPacket packet);

    void onLost(SentPacket packet, long nowMicros);

    /** The network marked this many more packets as having met congestion. */
    void onMarked(long packets);

    /** Ends a batch of the above. The round trip is a fresh sample, or unknown. */
    void onFeedback(long roundTripMicros, long inFlightBytes, long nowMicros);

    /** Nothing was acknowledged for too long; this is the latest packet that should have been. */
    void onProbeTimeout(SentPacket latest, int timeoutsInARow, long nowMicros);
  }

  /** Back-off stops here, so that a call resumes soon after an outage. */
  private static final long LONGEST_BACK_OFF_MICROS = 500_000;

  private final SentPackets sent;
  private final RoundTrip roundTrip;
  private final EcnMarking ecn;
  private final Reordering reordering;
  // The packets that an ACK could still tell something of. The ring of records bounds them.
  private final RangeSet unacked = new RangeSet();
  private long largestAcked = -1;
  private long oldestInFlight;
  private long ackElicitingSent;
  private long latestAckEliciting = -1;
  private long inFlightBytes;
  private long lossMicros = NEVER_MICROS;
  private long probeFromMicros;
  private int probeTimeouts;
  private int probesOwed;

  public Recovery(SentPackets sent, RoundTrip roundTrip, EcnMarking ecn) {
    this.ecn = ecn;
    this.sent = sent;
    this.roundTrip = roundTrip;
    reordering = new Reordering(roundTrip);
  }

  public long largestAcked() {
    return largestAcked;
  }

  /** True if a packet must go out whatever the controller says. */
  public boolean owesProbe() {
    return probesOwed > 0;
  }

  public long inFlightBytes() {
    return inFlightBytes;
  }

  public boolean hasRoom() {
    return inFlightBytes == 0 || sent.nextNumber() - oldestInFlight < SentPackets.MAX_SPAN;
  }

  /** The oldest packet in flight from this number on, or null. Probes of size do not count. */
  public @Nullable SentPacket inFlightFrom(long number) {
    if (inFlightBytes == 0) {
      return null;
    }
    oldestInFlight = Math.max(oldestInFlight, sent.oldestNumber());
    for (long next = Math.max(number, oldestInFlight); next < sent.nextNumber(); next++) {
      SentPacket packet = sent.get(next);
      if (packet == null || !packet.isInFlight()) {
        oldestInFlight += next == oldestInFlight ? 1 : 0;
      } else if (!packet.sizeProbe) {
        return packet;
      }
    }
    return null;
  }

  /** A blank record for the next packet. */
  public SentPacket begin(long nowMicros, Listener listener) {
    SentPacket packet = sent.nextRecord(keepSinceMicros(nowMicros));
    if (packet.isInFlight()) {
      declareLost(packet, nowMicros, listener);
    }
    packet.reset(sent.nextNumber(), nowMicros);
    return packet;
  }

  public void onSent(SentPacket packet) {
    sent.add(packet);
    unacked.add(packet.number, packet.number + 1);
    if (packet.ackEliciting) {
      packet.ordinal = ackElicitingSent++;
      if (inFlightBytes == 0) {
        oldestInFlight = packet.number;
      }
      inFlightBytes += packet.wireBytes;
      latestAckEliciting = packet.number;
      probeFromMicros = packet.sentMicros;
      probesOwed = Math.max(0, probesOwed - 1);
    }
  }

  public void check(AckFrame ack) throws ProtocolViolation {
    if (ack.largest(0) >= sent.nextNumber()) {
      throw new ProtocolViolation(PROTOCOL_VIOLATION, "an ACK names a packet that was never sent");
    }
  }

  public void onAck(AckFrame ack, long arrivalMicros, long nowMicros, Listener listener) {
    SentPacket largest = sent.getOnThisPath(ack.largest(0));
    boolean largestIsNew = largest != null && largest.state != State.ACKED;
    unacked.remove(0, sent.oldestNumber());
    boolean anyAckEliciting = acknowledgeRanges(ack, arrivalMicros, listener);
    long marks = ecn.onAck(ack, ack.largest(0) > largestAcked, nowMicros);
    if (marks > 0) {
      listener.onMarked(marks);
    }
    largestAcked = Math.max(largestAcked, ack.largest(0));
    long sampleMicros = UNKNOWN_MICROS;
    if (anyAckEliciting) {
      probeTimeouts = 0;
      if (largest != null && largestIsNew) {
        roundTrip.onSample(largest.sentMicros, arrivalMicros, ack.delayMicros);
        sampleMicros = roundTrip.latestMicros();
      }
    }
    if (detectLosses(arrivalMicros, listener) || anyAckEliciting) {
      listener.onFeedback(sampleMicros, inFlightBytes, nowMicros);
    }
    forgetOld(nowMicros);
  }

  public long timerMicros() {
    if (lossMicros != NEVER_MICROS || inFlightBytes == 0 || owesProbe()) {
      return lossMicros;
    }
    long timeoutMicros = roundTrip.probeTimeoutMicros();
    long backedOffMicros =
        Math.min(timeoutMicros << Math.min(probeTimeouts, 10), LONGEST_BACK_OFF_MICROS);
    return probeFromMicros + Math.max(timeoutMicros, backedOffMicros);
  }

  public void runTimer(long nowMicros, Listener listener) {
    if (nowMicros < timerMicros()) {
      return;
    }
    if (lossMicros != NEVER_MICROS) {
      if (detectLosses(nowMicros, listener)) {
        listener.onFeedback(UNKNOWN_MICROS, inFlightBytes, nowMicros);
      }
      return;
    }
    probesOwed = 1;
    probeTimeouts++;
    SentPacket latest = sent.get(latestAckEliciting);
    if (latest != null) {
      listener.onProbeTimeout(latest, probeTimeouts, nowMicros);
    }
  }

  /** Visits only unacknowledged packets, so that repeating a wide range costs next to nothing. */
  private boolean acknowledgeRanges(AckFrame ack, long arrivalMicros, Listener listener) {
    boolean anyAckEliciting = false;
    for (int range = ack.rangeCount() - 1; range >= 0; range--) {
      long end = ack.largest(range) + 1;
      int open = unacked.firstRangeFrom(ack.smallest(range));
      while (open < unacked.rangeCount() && unacked.start(open) < end) {
        long from = Math.max(unacked.start(open), ack.smallest(range));
        long to = Math.min(unacked.end(open), end);
        for (long number = from; number < to; number++) {
          SentPacket packet = sent.get(number);
          if (packet != null) {
            anyAckEliciting |= packet.ackEliciting;
            acknowledge(packet, arrivalMicros, listener);
          }
        }
        open += from > unacked.start(open) ? 1 : 0;
        unacked.remove(from, to);
      }
    }
    return anyAckEliciting;
  }

  private void acknowledge(SentPacket packet, long arrivalMicros, Listener listener) {
    if (packet.isInFlight()) {
      inFlightBytes -= packet.wireBytes;
    } else if (packet.state == State.LOST) {
      reordering.onFalseLoss(largestAcked - packet.number, packet.sentMicros, arrivalMicros);
    }
    ecn.onAcked(packet);
    listener.onAcked(packet);
    packet.state = State.ACKED;
  }

  private boolean detectLosses(long nowMicros, Listener listener) {
    reordering.relax(nowMicros);
    boolean anyLost = false;
    lossMicros = NEVER_MICROS;
    for (oldestInFlight = Math.max(oldestInFlight, sent.oldestNumber());
        oldestInFlight <= largestAcked;
        oldestInFlight++) {
      SentPacket packet = sent.get(oldestInFlight);
      if (packet != null && packet.isInFlight()) {
        long dueMicros = packet.sentMicros + reordering.timeThresholdMicros();
        if (largestAcked - packet.number < reordering.packetThreshold() && nowMicros < dueMicros) {
          lossMicros = dueMicros;
          break;
        }
        declareLost(packet, nowMicros, listener);
        anyLost = true;
      }
    }

    return anyLost;
  }

  /** Stops waiting for old packets that are not in flight. Recent losses may yet prove false. */
  private void forgetOld(long nowMicros) {
    while (!unacked.isEmpty()) {
      SentPacket packet = sent.get(unacked.start(0));
      if (packet != null && packet.isAwaited(keepSinceMicros(nowMicros))) {
        return;
      }
      unacked.remove(0, unacked.start(0) + 1);
    }
  }

  private long keepSinceMicros(long nowMicros) {
    return nowMicros - 2 * roundTrip.probeTimeoutMicros() - AckScheduler.QUIET_ACK_INTERVAL_MICROS;
  }

  private void declareLost(SentPacket packet, long nowMicros, Listener listener) {
    inFlightBytes -= packet.wireBytes;
    ecn.onSettled(packet);
    packet.state = State.LOST;
    listener.onLost(packet, nowMicros);
  }
}
