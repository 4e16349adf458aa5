package dev.punctual.internal.runtime;

import dev.punctual.Delivery;
import dev.punctual.internal.loop.Gathering;
import dev.punctual.internal.loop.Timer;
import java.time.Duration;

/**
 * When a connection next gets a turn to send: at once, unless it gathers its work. Then its blocks
 * and ACKs share packets. Only the loop calls it.
 */
final class Turns {
  /** A block with no more time than this is never kept waiting. */
  private static final Duration LEAST_DEADLINE = Duration.ofMillis(100);

  /** A peer that has sent this many may be waiting for its window to open. */
  private static final int MOST_UNANSWERED_PACKETS = 16;

  private final Timer timer;
  private final Gathering gathering;
  private long lastMicros;
  private int unansweredPackets;

  Turns(Timer timer, Gathering gathering) {
    this.timer = timer;
    this.gathering = gathering;
  }

  /** Whether a block can afford to wait for others. Any thread may ask. */
  static boolean mayWait(Delivery delivery) {
    return delivery.deadline().orElse(Duration.ZERO).compareTo(LEAST_DEADLINE) > 0;
  }

  void onTurn(long nowMicros) {
    lastMicros = nowMicros;
    unansweredPackets = 0;
  }

  void afterPacket(boolean mayWait) {
    ask(mayWait && ++unansweredPackets < MOST_UNANSWERED_PACKETS);
  }

  /** The earliest time for a turn that can wait. */
  long gatheredMicros() {
    return lastMicros + gathering.waitMicros();
  }

  void ask(boolean mayWait) {
    if (mayWait && gathering.waitMicros() > 0) {
      timer.runBy(gatheredMicros());
    } else {
      timer.runSoon();
    }
  }
}
