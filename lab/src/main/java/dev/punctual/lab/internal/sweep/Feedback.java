package dev.punctual.lab.internal.sweep;

import dev.punctual.ConnectionOptions;
import dev.punctual.Extension;
import dev.punctual.lab.internal.sim.FlowSpec;
import java.time.Duration;

/**
 * What the receivers of a draw tell their senders.
 *
 * @param stall how long a receiver's host stops now and then; zero if it never does
 */
public record Feedback(Kind kind, Duration stall, Duration meanStallGap) {
  /** The best that the two ends agree on. */
  public enum Kind {
    RECEIVE_TIMESTAMPS,
    TIMESTAMPED_ACKS,
    TIMESTAMP_FRAMES,
    ROUND_TRIPS
  }

  static Feedback draw(Dice dice) {
    return new Feedback(
        dice.oneOf(Kind.values()),
        dice.chance(0.2) ? Dice.millis(dice.logUniform(20, 200)) : Duration.ZERO,
        Dice.millis(dice.uniform(1000, 5000)));
  }

  FlowSpec applyTo(FlowSpec flow, ConnectionOptions.Builder options) {
    if (kind != Kind.RECEIVE_TIMESTAMPS) {
      options.disable(Extension.RECEIVE_TIMESTAMPS);
    }
    if (kind == Kind.TIMESTAMP_FRAMES || kind == Kind.ROUND_TRIPS) {
      options.disable(Extension.TIMESTAMPED_ACKS);
    }
    if (kind == Kind.ROUND_TRIPS) {
      options.disable(
          Extension.SEND_TIMESTAMP_FRAMES,
          Extension.RECEIVE_TIMESTAMP_FRAMES,
          Extension.MIN_RTT_CALIBRATION);
    }
    return flow.options(options.build()).receiverStalls(stall, meanStallGap);
  }

  @Override
  public String toString() {
    String stalls = ", receiver stalls " + Words.time(stall) + "/~" + Words.time(meanStallGap);
    return Words.name(kind) + (stall.isZero() ? "" : stalls);
  }
}
