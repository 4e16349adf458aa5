package dev.punctual.lab.internal.sweep;

import dev.punctual.lab.internal.sim.RenoSpec;
import java.time.Duration;

/** The other traffic of a draw. */
public final class Others {
  /** The kinds of other traffic. */
  public enum Kind {
    NONE,
    LONG_TCP,
    ON_OFF_TCP,
    CLASSIC,
    UDP
  }

  private static final Duration MEAN_IDLE = Duration.ofSeconds(3);

  private final Kind kind;
  private final int flows;
  private final boolean cubic;
  private final double startSecond;
  private final double udpShare;
  private final Media classicMedia;

  /** Two draws in five have none, since one guarantee applies only then. */
  Others(Dice dice) {
    kind = dice.chance(0.25) ? Kind.NONE : dice.oneOf(Kind.values());
    flows = kind == Kind.NONE ? 0 : kind == Kind.UDP ? 1 : dice.count(5);
    cubic = dice.chance(0.5);
    startSecond = kind == Kind.NONE || dice.chance(0.5) ? 0 : dice.changeSecond();
    udpShare = Math.round(dice.uniform(10, 45)) / 100.0;
    classicMedia = new Media(dice, Media.Kind.VIDEO);
  }

  public Kind kind() {
    return kind;
  }

  public int flows() {
    return flows;
  }

  public boolean isTcp() {
    return kind == Kind.LONG_TCP || kind == Kind.ON_OFF_TCP;
  }

  double startSecond() {
    return startSecond;
  }

  Media classicMedia() {
    return classicMedia;
  }

  /** What they send however full the link is. */
  double lowestBitsPerSecond(double linkBitsPerSecond) {
    return switch (kind) {
      case NONE, LONG_TCP, ON_OFF_TCP -> 0;
      case CLASSIC -> flows * classicMedia.lowestWireBitsPerSecond();
      case UDP -> udpShare * linkBitsPerSecond;
    };
  }

  /** One of their TCP flows. A download would take the whole link from 0.2 to 2 s. */
  RenoSpec tcp(double linkBitsPerSecond) {
    long secondBytes = (long) (linkBitsPerSecond / 8);
    return kind == Kind.LONG_TCP
        ? longTcp()
        : flavoured(RenoSpec.onOff(secondBytes / 5, 2 * secondBytes, MEAN_IDLE));
  }

  RenoSpec longTcp() {
    return flavoured(RenoSpec.longLived());
  }

  private RenoSpec flavoured(RenoSpec spec) {
    return cubic ? spec.cubic() : spec;
  }

  @Override
  public String toString() {
    String tcp = cubic ? "CUBIC" : "Reno";
    String from = startSecond == 0 ? "" : " from " + Words.second(startSecond);
    return switch (kind) {
      case NONE -> "alone";
      case LONG_TCP -> "beside " + flows + " " + tcp + from;
      case ON_OFF_TCP -> "beside " + flows + " on-off " + tcp + from;
      case CLASSIC -> "beside " + flows + " classic" + from + " with " + classicMedia;
      case UDP -> "beside UDP at " + Math.round(100 * udpShare) + "%" + from;
    };
  }
}
