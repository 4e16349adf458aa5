package dev.punctual.internal.engine.timestamps;

import static dev.punctual.internal.wire.Negotiation.ACK_DELAY_EXPONENT;

import dev.punctual.Extension;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.engine.recovery.EcnCounts;
import dev.punctual.internal.engine.recovery.ReceivedPackets;
import dev.punctual.internal.engine.recovery.RoundTrip;
import dev.punctual.internal.engine.recovery.SentPacket;
import dev.punctual.internal.wire.AckFormat;
import dev.punctual.internal.wire.AckFrame;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.QuicFrameType;
import java.nio.ByteBuffer;

/** Writes what the peer measures the path with: ACKs, TIMESTAMP and MINOWD-ACK. */
public final class FeedbackWriter {
  /** With less room than this, an ACK might have to leave out receive timestamps. */
  public static final int FULL_ACK_BYTES = 640;

  /** The most that an ACK and the frames after it take, beside its ranges and timestamps. */
  private static final int FIXED_BYTES = 96;

  /** The first ACKs all tell our Unix time, so that the peer soon has a good offset. */
  private static final int EARLY_UNIX_SAMPLES = 8;

  private static final long UNIX_SAMPLE_INTERVAL_MICROS = 200_000;

  private final Agreement.Peer peer;
  private final long pathId;
  private final boolean addsUnixSamples;
  private final boolean stampsAcks;
  private final boolean calibrates;
  private final WireClock clock;
  private final ReceivedPackets received;
  private final RecentArrivals arrivals = new RecentArrivals();
  private final FastestPacket fastest;
  private final AckFrame ack = new AckFrame();
  private AckFormat format;
  private int earlyUnixSamples;
  private long nextUnixSampleMicros = Long.MIN_VALUE;

  public FeedbackWriter(
      long pathId,
      Agreement agreement,
      WireClock clock,
      RoundTrip roundTrip,
      ReceivedPackets received) {
    this.pathId = pathId;
    this.clock = clock;
    this.received = received;
    peer = agreement.peer();
    format = AckFormat.best(agreement);
    addsUnixSamples =
        pathId == 0 && format != AckFormat.TIMESTAMPED && agreement.has(Extension.TIMESTAMPED_ACKS);
    stampsAcks = agreement.has(Extension.SEND_TIMESTAMP_FRAMES);
    calibrates = agreement.has(Extension.MIN_RTT_CALIBRATION);
    fastest = new FastestPacket(roundTrip);
  }

  /** The connection has more than one path from now on, so ACKs say which they are of. */
  public void nameThePath() {
    format = format.forPath(pathId);
  }

  public void onArrival(long packetNumber, boolean ackEliciting, long arrivalMicros) {
    arrivals.add(packetNumber, ackEliciting, clock.sinceBasisMicros(arrivalMicros));
  }

  /** Takes the TIMESTAMP of an ack-eliciting packet from the peer. */
  public void onDeparture(long departureTicks, long departureMicros, long arrivalMicros) {
    if (calibrates) {
      fastest.onPacket(departureTicks, departureMicros, arrivalMicros);
    }
  }

  /** The room to keep in every packet for {@link #writeTimestamp}. */
  public int timestampBytes(long nowMicros) {
    return calibrates || stampsAcks
        ? Varint.size(QuicFrameType.TIMESTAMP) + Varint.size(clock.ticks(nowMicros))
        : 0;
  }

  public void writeTimestamp(ByteBuffer out, SentPacket packet) {
    if ((calibrates && packet.ackEliciting) || (stampsAcks && packet.hasAck())) {
      Varint.write(out, QuicFrameType.TIMESTAMP);
      Varint.write(out, clock.ticks(packet.sentMicros));
    }
  }

  /** Writes an ACK into at least {@link #FULL_ACK_BYTES} of room, and leaves some of it free. */
  public void writeAck(ByteBuffer out, SentPacket packet) {
    writeAckAlone(out, packet.sentMicros);
    packet.largestInAck = received.largest();
    if (addsUnixSamples) {
      writeUnixSampleIfDue(out, packet.sentMicros);
    }
    fastest.writeIfDue(out, packet.sentMicros);
  }

  /** The same without the frames that measure the path, for a packet that takes another. */
  public void writeAckAlone(ByteBuffer out, long nowMicros) {
    int roomBytes =
        out.remaining() - FIXED_BYTES - (received.ecn.isEmpty() ? 0 : 2 * EcnCounts.MAX_BYTES);
    begin(format, nowMicros);
    received.fillRanges(ack, roomBytes / 2);
    if (format.hasReceiveTimestamps()) {
      arrivals.drainTo(ack, peer.maxTimestampsPerAck());
      ack.timestamps.truncate(
          roomBytes - ack.rangeBytes(), ack.largest(0), peer.timestampExponent());
    }
    ack.write(out, ACK_DELAY_EXPONENT, peer.timestampExponent());
    received.onAckSent();
  }

  /** Receive timestamps have a private basis, so only DTP's ACK ties the clocks to Unix time. */
  private void writeUnixSampleIfDue(ByteBuffer out, long nowMicros) {
    if (earlyUnixSamples < EARLY_UNIX_SAMPLES) {
      earlyUnixSamples++;
    } else if (nowMicros < nextUnixSampleMicros) {
      return;
    }
    nextUnixSampleMicros = nowMicros + UNIX_SAMPLE_INTERVAL_MICROS;
    begin(AckFormat.TIMESTAMPED, nowMicros);
    ack.addRange(received.largest(), received.largest());
    ack.write(out, ACK_DELAY_EXPONENT, 0);
  }

  private void begin(AckFormat layout, long nowMicros) {
    ack.reset(layout);
    ack.pathId = pathId;
    received.ecn.addTo(ack);
    ack.delayMicros = Math.max(0, nowMicros - received.largestArrivalMicros());
    ack.unixMicros = clock.unixMicros(received.largestArrivalMicros());
  }
}
