package dev.punctual.internal.engine.path;

import static dev.punctual.gcc.CongestionController.UNKNOWN_MICROS;

import dev.punctual.internal.engine.recovery.SentPacket;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Finds out whether a path runs through the lead's bottleneck. It then adds nothing but a second
 * claim on the link, so it rests, and is tried again ever more rarely.
 *
 * <p>Packets never overtake each other in one queue. So take pairs that left back to back, one by
 * each path, and the gap between their arrivals. The two routes' own delays add to it in one order
 * what they take from it in the other; if the short gaps of both orders sum to less than nothing,
 * packets did overtake.
 */
final class SharedQueue {
  private static final long BACK_TO_BACK_MICROS = 1_000;
  private static final long BETWEEN_PAIRS_MICROS = 10_000;
  private static final int MAX_PENDING_PAIRS = 32;
  private static final int PAIRS_PER_ORDER = 12;

  // Pairs that come by chance are slow to tell, so a path that is new or on trial is helped along.
  private static final int MOST_PINGS = 100;
  private static final long BETWEEN_PINGS_MICROS = 15_000;

  /** With less change in the delay than this, there was no queue to overtake in. */
  private static final long LEAST_SWING_MICROS = 300;

  /** Overtaking by this share of that change is put down to jitter. */
  private static final double JITTER_SHARE = 0.25;

  private static final long FIRST_REST_MICROS = 8_000_000;
  private static final long LONGEST_REST_MICROS = 64_000_000;
  private static final long LONGEST_TRIAL_MICROS = 3_000_000;

  private static final class Pair {
    final boolean leadFirst;
    final long leadNumber;
    final long ownNumber;
    long leadArrivalMicros = UNKNOWN_MICROS;
    long ownArrivalMicros = UNKNOWN_MICROS;
    long leadDelayMicros;

    Pair(boolean leadFirst, long leadNumber, long ownNumber) {
      this.leadFirst = leadFirst;
      this.leadNumber = leadNumber;
      this.ownNumber = ownNumber;
    }
  }

  private final List<Pair> pending = new ArrayList<>(0);
  private final List<Long> gapsAfterLead = new ArrayList<>(0);
  private final List<Long> gapsBeforeLead = new ArrayList<>(0);
  private final List<Long> leadDelays = new ArrayList<>(0);
  private boolean latestLeadFirst;
  private int pingsLeft = MOST_PINGS;
  private long nextPingMicros = Long.MIN_VALUE;
  private long nextPairMicros = Long.MIN_VALUE;
  private long restMicros = FIRST_REST_MICROS;
  private long restEndMicros = Long.MIN_VALUE;
  private long trialEndMicros = Long.MIN_VALUE;

  boolean isResting(long nowMicros) {
    return nowMicros < restEndMicros;
  }

  /** True while it carries again after a rest, but is not yet believed to add anything. */
  boolean isOnTrial(long nowMicros) {
    return nowMicros < trialEndMicros;
  }

  /** Whether a PING by the other path should follow a train, to make a pair in this order. */
  boolean wantsPair(boolean leadFirst, long nowMicros) {
    boolean lacking =
        leadFirst
            ? gapsAfterLead.size() < gapsBeforeLead.size()
            : gapsBeforeLead.size() < PAIRS_PER_ORDER;
    if (!lacking || nowMicros < nextPingMicros || pingsLeft == 0) {
      return false;
    }
    nextPingMicros = nowMicros + BETWEEN_PINGS_MICROS;
    pingsLeft--;
    return true;
  }

  /** A packet has left by one of the two paths, this long after one by the other. */
  void onPair(
      boolean leadFirst, long leadNumber, long ownNumber, long apartMicros, long nowMicros) {
    if (apartMicros <= BACK_TO_BACK_MICROS
        && (nowMicros >= nextPairMicros || leadFirst != latestLeadFirst)) {
      latestLeadFirst = leadFirst;
      nextPairMicros = nowMicros + BETWEEN_PAIRS_MICROS;
      if (pending.size() < MAX_PENDING_PAIRS) {
        pending.add(new Pair(leadFirst, leadNumber, ownNumber));
      }
    }
  }

  /** A packet of the lead, or of this path, is acknowledged. */
  void onAcked(boolean ofLead, SentPacket packet, long nowMicros) {
    for (int i = pending.size() - 1; i >= 0; i--) {
      Pair pair = pending.get(i);
      long number = ofLead ? pair.leadNumber : pair.ownNumber;
      if (number == packet.number && ofLead) {
        pair.leadArrivalMicros = packet.peerMicros;
        pair.leadDelayMicros = packet.peerMicros - packet.sentMicros;
      } else if (number == packet.number) {
        pair.ownArrivalMicros = packet.peerMicros;
      }
      if (pair.leadArrivalMicros != UNKNOWN_MICROS && pair.ownArrivalMicros != UNKNOWN_MICROS) {
        count(pending.remove(i));
      } else if (number <= packet.number
          && (ofLead ? pair.leadArrivalMicros : pair.ownArrivalMicros) == UNKNOWN_MICROS) {
        pending.remove(i); // It was lost, or the peer gave no time for it.
      }
    }
    if (Math.min(gapsAfterLead.size(), gapsBeforeLead.size()) >= PAIRS_PER_ORDER) {
      judge(nowMicros);
    }
  }

  /** Drops what was measured, as when another path takes the lead. */
  void forget() {
    pending.clear();
    gapsAfterLead.clear();
    gapsBeforeLead.clear();
    leadDelays.clear();
  }

  private void count(Pair pair) {
    List<Long> gaps = pair.leadFirst ? gapsAfterLead : gapsBeforeLead;
    if (gaps.size() < 4 * PAIRS_PER_ORDER) {
      long ownLaterMicros = pair.ownArrivalMicros - pair.leadArrivalMicros;
      gaps.add(pair.leadFirst ? ownLaterMicros : -ownLaterMicros);
      leadDelays.add(pair.leadDelayMicros);
    }
  }

  private void judge(long nowMicros) {
    long overtakenMicros = -(quantile(gapsAfterLead, 0.15) + quantile(gapsBeforeLead, 0.15));
    long swingMicros = quantile(leadDelays, 0.9) - quantile(leadDelays, 0.1);
    forget();

    if (overtakenMicros > JITTER_SHARE * Math.max(swingMicros, LEAST_SWING_MICROS)) {
      restMicros = FIRST_REST_MICROS;
      trialEndMicros = Long.MIN_VALUE;
      pingsLeft = 0;
    } else if (swingMicros >= LEAST_SWING_MICROS) {
      restEndMicros = nowMicros + restMicros;
      pingsLeft = MOST_PINGS;
      trialEndMicros = restEndMicros + LONGEST_TRIAL_MICROS;
      restMicros = Math.min(4 * restMicros, LONGEST_REST_MICROS);
    }
  }

  private static long quantile(List<Long> values, double share) {
    Collections.sort(values);
    return values.get((int) (share * values.size()));
  }
}
