package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.SentPacket;
import dev.punctual.gcc.internal.Units;

/** Sets how long a train may be, and marks each packet with the train that it left in. */
final class TrainShaper {
  static final double TRAIN_MICROS = 12_000;
  private static final double MIN_BYTES = 1.5 * Units.FULL_PACKET_BYTES;
  private static final double MAX_BYTES = 16 * Units.FULL_PACKET_BYTES;
  private static final double LONE_PACKET_BYTES = 100;
  private static final double MAX_GAP_MICROS = 1_000;
  private static final double SHORTENING = 0.6;
  private static final double LENGTHENING_BYTES_PER_SECOND = 1_000;
  private static final double OVERFLOW_MEMORY_MICROS = 15_000_000;
  private static final double LEAST_BURST_BYTES = 3_000;

  private double limitBytes = MAX_BYTES;
  private double recentOverflows;
  private int train;
  private double sentBytes;
  private long lastSentMicros;

  void onSent(SentPacket packet, double pacingRate) {
    double gapMicros = (double) (packet.sentMicros - lastSentMicros);
    double pacedGapMicros = Units.micros(Units.FULL_PACKET_BYTES, pacingRate);
    packet.leadsTrain = train == 0 || gapMicros > Math.min(MAX_GAP_MICROS, pacedGapMicros);
    if (packet.leadsTrain) {
      train = train == Integer.MAX_VALUE ? 1 : train + 1;
      sentBytes = 0;
    }
    packet.train = train;
    sentBytes += packet.sizeBytes;
    packet.trainBytes = sentBytes;
    lastSentMicros = packet.sentMicros;
    // One overflow may be a link that fell. One after another, they are a buffer that is too small.
    double doubt = 1 + recentOverflows * recentOverflows;
    double moreBytes = LENGTHENING_BYTES_PER_SECOND * gapMicros / 1e6 / doubt;
    limitBytes = Math.min(MAX_BYTES, limitBytes + moreBytes);
    recentOverflows *= Math.max(0, 1 - gapMicros / OVERFLOW_MEMORY_MICROS);
  }

  /** Packets were dropped before a queue could stand, so the buffer may not hold a whole train. */
  void onOverflow(double rate) {
    recentOverflows++;
    limitBytes = Math.max(LONE_PACKET_BYTES, SHORTENING * trainBytes(rate));
  }

  /** The path's queue is meant to stay under a packet or two. */
  void onNoRoom() {
    limitBytes = LONE_PACKET_BYTES;
  }

  /** Whether the path has room for a probe, or for a frame in a hurry. */
  boolean allowsBursts() {
    return limitBytes >= LEAST_BURST_BYTES;
  }

  double trainBytes(double rate) {
    return Math.min(limitBytes, Math.max(MIN_BYTES, Units.bytes(rate, TRAIN_MICROS)));
  }
}
