package dev.punctual.dtp.internal.schedule;

import dev.punctual.dtp.PathEstimate;
import dev.punctual.dtp.PendingBlock;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the block to send first. Blocks are admitted in order of expected value per byte, as long
 * as all that are admitted can arrive when sent in order of deadline.
 */
final class Plan {
  // How far a predicted arrival tends to be off, as shares of the round trip and the sending time.
  private static final double ERROR_PER_ROUND_TRIP = 0.15;
  private static final double ERROR_PER_SENDING_TIME = 0.3;

  /**
   * What a better block must have to spare before a more urgent one may pass it: a resend's time.
   */
  private static final double RESERVE_ROUND_TRIPS = 2;

  private static final int NO_CHAIN = -1;

  /** A block's figures for one plan. Times count from when a packet sent now would arrive. */
  private static final class Candidate {
    int index;
    long id;
    int chain;
    double sendingMicros;
    double leftMicros;
    double bytesPerExpectedValue;
  }

  private final ArrayList<Candidate> candidates = new ArrayList<>();
  private final ArrayList<Candidate> byWorth = new ArrayList<>();
  private final ArrayList<Candidate> byDeadline = new ArrayList<>();
  private int described;
  private double microsPerByte;
  private long firstArrivalMicros;
  private long roundTripMicros;

  /** Returns null if none of the blocks can arrive in time. */
  @Nullable PendingBlock first(List<PendingBlock> blocks, PathEstimate path, long nowMicros) {
    microsPerByte = 8e6 / path.bitsPerSecond();
    firstArrivalMicros = nowMicros + path.oneWayDelayMicros();
    roundTripMicros = path.roundTripMicros();
    described = 0;
    byWorth.clear();
    byDeadline.clear();
    for (int index = 0; index < blocks.size(); index++) {
      if (canArrive(blocks.get(index))) {
        describe(blocks.get(index), index);
      }
    }
    for (int one = 0; one < described; one++) {
      inheritWorth(candidates.get(one));
      rank(candidates.get(one));
    }
    for (int rank = 0; rank < byWorth.size(); rank++) {
      admit(byWorth.get(rank));
    }
    for (int place = 0; place < byDeadline.size(); place++) {
      if (harmsNoBetterBlock(byDeadline.get(place))) {
        return blocks.get(byDeadline.get(place).index);
      }
    }
    return null;
  }

  /** True if the block could arrive in time were it sent alone, as of the latest plan. */
  boolean canArrive(PendingBlock block) {
    return block.remainingBytes() * microsPerByte
        <= (double) (block.dueMicros() - firstArrivalMicros);
  }

  /** A block that only just fits is as likely to miss as not, so a fresher one is a better buy. */
  private void describe(PendingBlock block, int index) {
    if (described == candidates.size()) {
      candidates.add(new Candidate());
    }
    Candidate candidate = candidates.get(described++);
    candidate.index = index;
    candidate.id = block.id();
    candidate.chain = block.dependents() > 0 ? block.priority() : NO_CHAIN;
    candidate.sendingMicros = block.remainingBytes() * microsPerByte;
    candidate.leftMicros = (double) (block.dueMicros() - firstArrivalMicros);
    double slackMicros = candidate.leftMicros - candidate.sendingMicros;
    double errorMicros =
        ERROR_PER_ROUND_TRIP * roundTripMicros + ERROR_PER_SENDING_TIME * candidate.sendingMicros;
    double chance = 1 - 0.5 * errorMicros / (errorMicros + slackMicros);
    candidate.bytesPerExpectedValue = Worth.bytesPerValue(block) / chance;
  }

  /** Blocks of one priority that have dependents are a chain, where each needs those before it. */
  private void inheritWorth(Candidate candidate) {
    for (int other = 0; other < described && candidate.chain != NO_CHAIN; other++) {
      Candidate later = candidates.get(other);
      if (later.chain == candidate.chain && later.id > candidate.id) {
        candidate.bytesPerExpectedValue =
            Math.min(candidate.bytesPerExpectedValue, later.bytesPerExpectedValue);
      }
    }
  }

  private void rank(Candidate candidate) {
    int rank = byWorth.size();
    while (rank > 0 && isBetter(candidate, byWorth.get(rank - 1))) {
      rank--;
    }
    byWorth.add(rank, candidate);
  }

  private void admit(Candidate candidate) {
    int place = 0;
    double doneMicros = candidate.sendingMicros;
    while (place < byDeadline.size() && byDeadline.get(place).leftMicros <= candidate.leftMicros) {
      doneMicros += byDeadline.get(place++).sendingMicros;
    }
    if (doneMicros > candidate.leftMicros) {
      return;
    }
    for (int later = place; later < byDeadline.size(); later++) {
      doneMicros += byDeadline.get(later).sendingMicros;
      if (doneMicros > byDeadline.get(later).leftMicros) {
        return;
      }
    }
    byDeadline.add(place, candidate);
  }

  private boolean harmsNoBetterBlock(Candidate urgent) {
    double doneMicros = urgent.sendingMicros;
    for (int place = 0; place < byDeadline.size(); place++) {
      Candidate other = byDeadline.get(place);
      if (isBetter(other, urgent)) {
        doneMicros += other.sendingMicros;
        if (doneMicros + RESERVE_ROUND_TRIPS * roundTripMicros > other.leftMicros) {
          return false;
        }
      }
    }
    return true;
  }

  private static boolean isBetter(Candidate one, Candidate other) {
    return one.bytesPerExpectedValue == other.bytesPerExpectedValue
        ? one.chain != NO_CHAIN && one.chain == other.chain && one.id < other.id
        : one.bytesPerExpectedValue < other.bytesPerExpectedValue;
  }
}
