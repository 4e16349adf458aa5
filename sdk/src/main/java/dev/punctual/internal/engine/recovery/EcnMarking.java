package dev.punctual.internal.engine.recovery;

import static dev.punctual.gcc.CongestionController.NEVER_MICROS;

import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.wire.AckFrame;

/**
 * Decides whether a path's packets are sent as ECN-capable, by whether the peer's counts bear that
 * out (RFC 9000, section 13.4.2), and finds the congestion marks in those counts.
 */
public final class EcnMarking {
  private enum State {
    /** A few packets are capable. The rest wait for the verdict, in case those are all lost. */
    TESTING,
    CAPABLE,
    /** Until the next test, if there is to be one. */
    OFF
  }

  private static final int TEST_PACKETS = 10;

  /** After this many probe timeouts of silence, the path may be dropping capable packets. */
  private static final int TIMEOUTS_TO_DOUBT = 2;

  /** A test that was lost may only have met an outage. Each pause is four times the last. */
  private static final long FIRST_PAUSE_MICROS = 10_000_000;

  /** A sender that heeds them has emptied any real queue by then. */
  private static final long ONLY_MARKS_MICROS = 5_000_000;

  private final Ecn capable;
  private final RoundTrip roundTrip;
  private final EcnCounts reported = new EcnCounts();
  private State state = State.TESTING;
  private long sentPackets;
  private int newlyAcked;
  private int testsLeft = TEST_PACKETS;
  private int testsAwaited;
  private long firstTestNumber = Long.MAX_VALUE;
  private long unansweredSinceMicros = NEVER_MICROS;
  private long retestMicros = NEVER_MICROS;
  private long pauseMicros = FIRST_PAUSE_MICROS;
  private long onlyMarksSinceMicros = NEVER_MICROS;

  public EcnMarking(boolean l4s, RoundTrip roundTrip) {
    this.roundTrip = roundTrip;
    capable = l4s ? Ecn.ECT_1 : Ecn.ECT_0;
  }

  /** Whether the packets ask for L4S's marks. */
  public boolean isScalable() {
    return capable == Ecn.ECT_1;
  }

  /** The packets take another route, of which nothing is known. */
  public void onPathChanged() {
    pauseMicros = FIRST_PAUSE_MICROS;
    startTest();
  }

  /** Chooses the field of a packet that is being sent. */
  public void choose(SentPacket packet) {
    if (packet.isCongestionControlled()) {
      unansweredSinceMicros = Math.min(unansweredSinceMicros, packet.sentMicros);
      if (packet.sentMicros - unansweredSinceMicros
          > TIMEOUTS_TO_DOUBT * roundTrip.probeTimeoutMicros()) {
        onSilence();
      }
    }
    // Only a packet whose loss would be noticed, and has no other likely cause, makes a test.
    boolean tests = state == State.TESTING && testsLeft > 0 && packet.isCongestionControlled();
    if (tests) {
      testsLeft--;
      testsAwaited++;
      firstTestNumber = Math.min(firstTestNumber, packet.number);
    }
    if (tests || state == State.CAPABLE) {
      sentPackets++;
      packet.ecn = capable;
    }
  }

  void onAcked(SentPacket packet) {
    unansweredSinceMicros = NEVER_MICROS;
    newlyAcked += packet.ecn == capable ? 1 : 0;
    if (packet.isInFlight()) {
      onSettled(packet);
    }
  }

  /** A packet is no longer in flight. */
  void onSettled(SentPacket packet) {
    testsAwaited -= packet.ecn == capable && packet.number >= firstTestNumber ? 1 : 0;
  }

  /**
   * Follows {@link #onAcked} for an ACK's packets, and returns how many more it reports as marked.
   *
   * @param newest whether it names a larger packet than any before; else its counts may be old
   */
  long onAck(AckFrame ack, boolean newest, long nowMicros) {
    int acked = newlyAcked;
    newlyAcked = 0;
    long marks = 0;
    if (newest && ack.ecn) {
      marks = onCounts(ack, acked, nowMicros);
    } else if (newest && acked > 0) {
      turnOff(NEVER_MICROS);
    }
    if (state == State.TESTING && testsLeft == 0 && testsAwaited == 0) {
      turnOff(nowMicros + pauseMicros);
      pauseMicros *= 4;
    } else if (state == State.OFF && nowMicros >= retestMicros) {
      startTest();
    }
    return marks;
  }

  private long onCounts(AckFrame ack, int acked, long nowMicros) {
    long intact = reported.increase(ack, capable);
    long marks = reported.increase(ack, Ecn.CE);
    long changed = reported.increase(ack, capable == Ecn.ECT_0 ? Ecn.ECT_1 : Ecn.ECT_0);
    reported.takeFrom(ack);
    if (intact > 0) {
      onlyMarksSinceMicros = NEVER_MICROS;
    } else if (marks > 0 && state == State.CAPABLE) {
      onlyMarksSinceMicros = Math.min(onlyMarksSinceMicros, nowMicros);
    }
    if (Math.min(intact, marks) < 0
        || changed != 0
        || intact + marks < acked
        || reported.of(capable) + reported.of(Ecn.CE) > sentPackets) {
      turnOff(NEVER_MICROS);
    } else if (marks > 0 && nowMicros - ONLY_MARKS_MICROS > onlyMarksSinceMicros) {
      turnOff(nowMicros + pauseMicros);
    } else if (state == State.TESTING && intact > 0 && acked > 0) {
      state = State.CAPABLE;
    }
    return state == State.CAPABLE ? marks : 0;
  }

  private void onSilence() {
    testsLeft = 0;
    if (state == State.CAPABLE) {
      turnOff(Long.MIN_VALUE); // The next ACK starts a test.
    }
  }

  private void startTest() {
    state = State.TESTING;
    testsLeft = TEST_PACKETS;
    testsAwaited = 0;
    firstTestNumber = Long.MAX_VALUE;
  }

  private void turnOff(long untilMicros) {
    state = State.OFF;
    retestMicros = untilMicros;
    onlyMarksSinceMicros = NEVER_MICROS;
  }
}
