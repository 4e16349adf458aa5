package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.SentPacket;
import dev.punctual.gcc.internal.Units;

/** Sets how long a train may be, and marks each packet with the train that it left in. */
final class TrainShaper {
  static final double TRAIN_MICROS = 12_000;
  private static final double MIN_BYTES = 1.5 * Units.FULL_PACKET_BYTES;
  private static final double MAX_BYTES = 16 * Units.FULL_PACKET_BYTES;
  private static final double LONE_PACKET_BYTES = 500;
  private static final double MAX_GAP_MICROS = 1_000;
  private static final double SHORTENING = 0.6;
  private static final double LENGTHENING_BYTES_PER_SECOND = 500;

  private double limitBytes = MAX_BYTES;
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
    limitBytes = Math.min(MAX_BYTES, limitBytes + LENGTHENING_BYTES_PER_SECOND * gapMicros / 1e6);
  }

  /** Packets were dropped before a queue could stand, so the buffer may not hold a whole train. */
  void onOverflow(double rate) {
    limitBytes = Math.max(LONE_PACKET_BYTES, SHORTENING * trainBytes(rate));
  }

  double trainBytes(double rate) {
    return Math.min(limitBytes, Math.max(MIN_BYTES, Units.bytes(rate, TRAIN_MICROS)));
  }
}
