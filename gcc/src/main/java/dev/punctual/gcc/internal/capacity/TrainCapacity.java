package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.SentPacket;
import dev.punctual.gcc.internal.Units;

/**
 * Measures the link's capacity, whoever else uses it, from how far it spreads packets that were
 * sent back to back. Jitter blurs each train, so the result is a range: one train can prove a large
 * change, and it takes many to prove a small one.
 */
final class TrainCapacity {
  private static final int TRAINS = 16;
  private static final double MIN_TYPICAL_MICROS = 1_000;
  private static final double MEMORY_MICROS = 1_000_000;
  private static final double DOUBT_PER_JITTER = 3.5;
  private static final double STRETCH_PER_JITTER = 2;
  private static final double TYPICAL_FADING = 0.95;

  /** Less than this behind its head, and a train shows jitter rather than the link. */
  private static final int MIN_BYTES = 600;

  private static final class Train {
    double bytes;
    double arrivalSpanMicros;
    double sendSpanMicros;
    long lastArrivalMicros;
    boolean assumed;
  }

  private final Train[] trains = new Train[TRAINS];
  private long count;
  private int current;
  private boolean anchored;
  private boolean counted;
  private boolean assumed;
  private long anchorArrivalMicros;
  private long anchorSentMicros;
  private long bytesSinceAnchor;
  private boolean changed;
  private boolean fresh;
  private double atLeast;
  private double atMost = Double.POSITIVE_INFINITY;
  private double mean;
  private double typicalBytes;
  private double typicalMicros;

  TrainCapacity() {
    for (int i = 0; i < TRAINS; i++) {
      trains[i] = new Train();
    }
  }

  /** A train cannot start to arrive before the empty path's delay, which bounds it from below. */
  void addUntimedHead(SentPacket packet, long baseDelayMicros) {
    current = packet.train;
    counted = false;
    anchored = true;
    assumed = true;
    anchorArrivalMicros = packet.sentMicros + baseDelayMicros;
    anchorSentMicros = packet.sentMicros;
    bytesSinceAnchor = packet.sizeBytes;
  }

  void add(SentPacket packet) {
    if (packet.train != current) {
      current = packet.train;
      anchored = false;
      counted = false;
      assumed = false;
    }
    bytesSinceAnchor += packet.sizeBytes;
    if (!packet.timed || (anchored && packet.arrivalMicros < anchorArrivalMicros)) {
      return;
    }
    if (anchored && bytesSinceAnchor < MIN_BYTES) {
      return;
    }
    if (anchored && (!assumed || counted || beatsTypical(packet))) {
      extend(packet);
    } else {
      assumed = false;
    }
    anchored = true;
    anchorArrivalMicros = packet.arrivalMicros;
    anchorSentMicros = packet.sentMicros;
    bytesSinceAnchor = 0;
  }

  /**
   * Works out the range anew, if a train has added to it.
   *
   * @param hiddenMicros delay that our own clock saw and the receiver's times do not explain
   */
  void update(double jitterMicros, double hiddenMicros) {
    fresh = changed;
    if (!changed) {
      return;
    }
    changed = false;
    atLeast = 0;
    atMost = Double.POSITIVE_INFINITY;
    double bytes = 0;
    double arrivalMicros = 0;
    double sendMicros = 0;
    boolean anyAssumed = false;
    for (int age = 0; age < Math.min(count, TRAINS); age++) {
      Train train = trains[(int) ((count - 1 - age) % TRAINS)];
      if (anchorArrivalMicros - train.lastArrivalMicros > MEMORY_MICROS) {
        break;
      }
      anyAssumed |= train.assumed;
      bytes += train.bytes;
      arrivalMicros += train.arrivalSpanMicros;
      sendMicros += train.sendSpanMicros;
      double doubtMicros = DOUBT_PER_JITTER * jitterMicros * Math.sqrt(age + 1);
      double spanMicros = Math.max(arrivalMicros, sendMicros);
      double low = Units.bitsPerSecond(bytes, spanMicros + doubtMicros + hiddenMicros * (age + 1));
      // Jitter that keeps packets in order only ever stretches a long train, so its doubt adds up.
      double stretchMicros =
          arrivalMicros - Math.max(doubtMicros, STRETCH_PER_JITTER * jitterMicros * (age + 1));
      double high =
          stretchMicros > sendMicros && !anyAssumed
              ? Units.bitsPerSecond(bytes, stretchMicros)
              : Double.POSITIVE_INFINITY;
      if (low > atMost || high < atLeast) {
        // The older trains crossed a different link.
        break;
      }
      atLeast = Math.max(atLeast, low);
      atMost = Math.min(atMost, high);
      mean = Units.bitsPerSecond(bytes, spanMicros + jitterMicros);
    }
  }

  /** Whether the last update had anything new. */
  boolean isFresh() {
    return fresh;
  }

  double atLeast() {
    return atLeast;
  }

  double atMost() {
    return atMost;
  }

  /** The likeliest capacity, or 0 before the first train. */
  double mean() {
    return mean;
  }

  /** The capacity over the last twenty or so trains, however old; 0 before the first. */
  double typical() {
    return Units.bitsPerSecond(typicalBytes, typicalMicros + MIN_TYPICAL_MICROS);
  }

  /** The same, unless the latest trains rule it out. */
  double likeliest() {
    return Math.min(typical(), atMost);
  }

  void onClockChanged() {
    count = 0;
    anchored = false;
    counted = false;
    changed = false;
  }

  /** A queue ahead of an untimed head makes its train read low, so only good news counts. */
  private boolean beatsTypical(SentPacket packet) {
    double spanMicros = (double) (packet.arrivalMicros - anchorArrivalMicros);
    return Units.bitsPerSecond((double) bytesSinceAnchor, spanMicros)
        > Math.max(typical(), packet.estimate);
  }

  private void extend(SentPacket packet) {
    Train train = trains[(int) ((counted ? count - 1 : count++) % TRAINS)];
    if (!counted) {
      counted = true;
      typicalBytes *= TYPICAL_FADING;
      typicalMicros *= TYPICAL_FADING;
      train.assumed = assumed;
      train.bytes = 0;
      train.arrivalSpanMicros = 0;
      train.sendSpanMicros = 0;
    }
    train.bytes += (double) bytesSinceAnchor;
    train.arrivalSpanMicros += (double) (packet.arrivalMicros - anchorArrivalMicros);
    train.sendSpanMicros += (double) (packet.sentMicros - anchorSentMicros);
    train.lastArrivalMicros = packet.arrivalMicros;
    typicalBytes += (double) bytesSinceAnchor;
    typicalMicros += (double) (packet.arrivalMicros - anchorArrivalMicros);
    changed = true;
  }
}
