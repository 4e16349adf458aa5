package dev.punctual.internal.engine.timestamps;

import static dev.punctual.gcc.CongestionController.UNKNOWN_MICROS;

import dev.punctual.Extension;
import dev.punctual.internal.engine.recovery.RoundTrip;
import dev.punctual.internal.engine.recovery.SentPacket;
import dev.punctual.internal.engine.recovery.SentPackets;
import dev.punctual.internal.wire.AckFormat;
import dev.punctual.internal.wire.AckFrame;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.ReceiveTimestamps;

/** Works out when this end's packets reached the peer, from the best feedback that was agreed. */
public final class ArrivalTimes {
  /** Each kind of feedback has a clock of its own, so a connection keeps to one kind. */
  private enum Source {
    RECEIVE_TIMESTAMPS,
    TIMESTAMPED_ACKS,
    TIMESTAMP_FRAMES,
    ROUND_TRIPS
  }

  private final Source source;
  private final RoundTrip roundTrip;
  private final WireClock clock;
  private final PeerClock unixClock = new PeerClock();
  private final PeerClock sourceClock;
  private long ackArrivalMicros;
  private long latestDelayMicros;
  private long smoothedDelayMicros;

  public ArrivalTimes(long pathId, Agreement agreement, WireClock clock, RoundTrip roundTrip) {
    this.clock = clock;
    this.roundTrip = roundTrip;
    source = bestSource(agreement, pathId);
    sourceClock = source == Source.TIMESTAMPED_ACKS ? unixClock : new PeerClock();
    latestDelayMicros = roundTrip.minMicros() / 2;
    smoothedDelayMicros = latestDelayMicros;
  }

  /** A time on the peer's Unix clock, which its BLOCK_INFO frames use, on ours; or unknown. */
  public long fromUnixMicros(long unixMicros) {
    if (unixClock.isKnown()) {
      return unixClock.toLocalMicros(unixMicros);
    }
    // Only the first path's ACKs tell Unix time.
    return sourceClock.isKnown() && clock.peerBasisUnixMicros != UNKNOWN_MICROS
        ? sourceClock.toLocalMicros(unixMicros - clock.peerBasisUnixMicros)
        : UNKNOWN_MICROS;
  }

  public long oneWayDelayMicros() {
    return smoothedDelayMicros;
  }

  public void forget() {
    unixClock.forget();
    sourceClock.forget();
  }

  /**
   * Gives the packets in an ACK their receive times, as far as those are told and plausible.
   *
   * @param ackSentMicros the TIMESTAMP in the ACK's packet, or unknown
   */
  public void stamp(AckFrame ack, long ackSentMicros, long ackArrivalMicros, SentPackets sent) {
    this.ackArrivalMicros = ackArrivalMicros;
    SentPacket largest = sent.getOnThisPath(ack.largest(0));
    if (source == Source.RECEIVE_TIMESTAMPS) {
      stampEach(ack, sent);
    }
    if (largest == null) {
      return;
    }
    if (ack.format == AckFormat.TIMESTAMPED) {
      unixClock.onSample(largest.sentMicros, ack.unixMicros, ack.delayMicros, ackArrivalMicros);
      if (source == Source.TIMESTAMPED_ACKS) {
        stampIfPlausible(largest, ack.unixMicros);
      } else if (source == Source.RECEIVE_TIMESTAMPS && largest.peerMicros != UNKNOWN_MICROS) {
        clock.peerBasisUnixMicros = ack.unixMicros - largest.peerMicros;
      }
    }
    if (source == Source.TIMESTAMP_FRAMES && ackSentMicros != UNKNOWN_MICROS) {
      long peerMicros = ackSentMicros - ack.delayMicros;
      sourceClock.onSample(largest.sentMicros, peerMicros, ack.delayMicros, ackArrivalMicros);
      stampIfPlausible(largest, peerMicros);
    }
    if (largest.state != SentPacket.State.ACKED) {
      latestDelayMicros = delayMicros(largest, ack.delayMicros);
      smoothedDelayMicros += (latestDelayMicros - smoothedDelayMicros) / 8;
    }
  }

  /** When a packet of the latest ACK arrived, on our clock: as told, or else as the largest did. */
  public long arrivalMicros(SentPacket packet) {
    return packet.arrivalMicros != UNKNOWN_MICROS
        ? packet.arrivalMicros
        : Math.min(packet.sentMicros + latestDelayMicros, ackArrivalMicros);
  }

  private void stampEach(AckFrame ack, SentPackets sent) {
    ReceiveTimestamps timestamps = ack.timestamps;
    for (int entry = 0; entry < timestamps.size(); entry++) {
      SentPacket packet = sent.getOnThisPath(timestamps.packetNumber(entry));
      if (packet == null) {
        continue;
      }
      long peerMicros = timestamps.micros(entry);
      boolean isLargest = packet.number == ack.largest(0);
      if (isLargest || entry == 0) {
        // The ACK tells only how long the largest was held, so any other counts as not held.
        long heldMicros = isLargest ? ack.delayMicros : 0;
        sourceClock.onSample(packet.sentMicros, peerMicros, heldMicros, ackArrivalMicros);
      }
      stampIfPlausible(packet, peerMicros);
    }
  }

  private void stampIfPlausible(SentPacket packet, long peerMicros) {
    if (sourceClock.isPlausible(packet.sentMicros, peerMicros, ackArrivalMicros)) {
      sourceClock.onArrival(packet.sentMicros, peerMicros, ackArrivalMicros);
      packet.peerMicros = peerMicros;
      packet.arrivalMicros =
          Math.max(
              packet.sentMicros, Math.min(sourceClock.toLocalMicros(peerMicros), ackArrivalMicros));
    }
  }

  /** With no time to tell the directions apart, all delay above the minimum counts as forward. */
  private long delayMicros(SentPacket packet, long heldMicros) {
    if (packet.arrivalMicros != UNKNOWN_MICROS) {
      return packet.arrivalMicros - packet.sentMicros;
    }
    long roundTripMicros = Math.max(0, ackArrivalMicros - heldMicros - packet.sentMicros);
    return roundTripMicros - Math.min(roundTripMicros, roundTrip.minMicros()) / 2;
  }

  private static Source bestSource(Agreement agreement, long pathId) {
    if (agreement.has(Extension.RECEIVE_TIMESTAMPS)
        || (pathId == 0 && agreement.has(Extension.LEGACY_RECEIVE_TIMESTAMPS))) {
      return Source.RECEIVE_TIMESTAMPS;
    }
    if (pathId == 0 && agreement.has(Extension.TIMESTAMPED_ACKS)) {
      return Source.TIMESTAMPED_ACKS;
    }
    return agreement.has(Extension.RECEIVE_TIMESTAMP_FRAMES)
        ? Source.TIMESTAMP_FRAMES
        : Source.ROUND_TRIPS;
  }
}
