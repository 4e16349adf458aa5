package dev.punctual.lab.internal.sweep;

import static dev.punctual.lab.internal.sweep.Dice.millis;
import static dev.punctual.lab.internal.sweep.Words.rate;
import static dev.punctual.lab.internal.sweep.Words.second;
import static dev.punctual.lab.internal.sweep.Words.time;

import dev.punctual.cli.internal.TextTable;
import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.link.Capacity;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.link.Schedule;
import java.time.Duration;
import java.util.StringJoiner;

/** The path of a draw: its bottleneck, and one disturbance. */
public final class Network {
  private static final double LEAST_BITS_PER_SECOND = 150e3;
  private static final double MOST_BITS_PER_SECOND = 200e6;

  /** Twice the acknowledgements of a flow at its lowest rate. */
  private static final double LEAST_WAY_BACK_BITS_PER_FLOW = 100e3;

  private static final double MARKING_CHANCE = 0.33;

  /** What the bottleneck is. */
  public enum Bottleneck {
    DROP_TAIL,
    TOKEN_BUCKET,
    POLICER,
    CODEL,
    FQ_CODEL,
    DUAL_QUEUE,
    WIFI,
    GRANTS,
    RECORDING
  }

  /** What else happens on the path. */
  public enum Disturbance {
    NONE,
    RANDOM_LOSS,
    BURSTY_LOSS,
    JITTER,
    BUNCHING,
    STALLS,
    ROUTE_STEP,
    CAPACITY_STEP,
    SLOW_WAY_BACK,
    LOSSY_WAY_BACK
  }

  private final Bottleneck bottleneck;
  private final Disturbance disturbance;
  private final StringJoiner words = new StringJoiner(", ");
  private final double bitsPerSecond;
  private final Duration delay;
  private final Duration queue;
  private LinkSpec forward;
  private LinkSpec backward;
  private Duration longestDelay;
  private double lastChangeSecond;

  Network(Dice dice, Recordings recordings, int flows) {
    bottleneck = dice.oneOf(Bottleneck.values());
    Disturbance drawn = dice.oneOf(Disturbance.values());
    // A recording's capacity steps by itself.
    boolean moot = bottleneck == Bottleneck.RECORDING && drawn == Disturbance.CAPACITY_STEP;
    disturbance = moot ? Disturbance.NONE : drawn;
    bitsPerSecond = dice.logUniform(LEAST_BITS_PER_SECOND, MOST_BITS_PER_SECOND);
    delay = millis(dice.logUniform(2, 300));
    queue = millis(dice.logUniform(10, 1000));
    longestDelay = delay;
    forward = bottleneck == Bottleneck.RECORDING ? recorded(dice, recordings) : shaped(dice);
    forward = forward.delay(delay).queue(queue);
    backward = forward.cleanWayBack();
    words.add(time(delay) + " each way");
    if (bottleneck != Bottleneck.POLICER) {
      words.add(time(queue) + " queue");
    }
    disturb(dice, flows);
  }

  public Bottleneck bottleneck() {
    return bottleneck;
  }

  public Disturbance disturbance() {
    return disturbance;
  }

  public LinkSpec forward() {
    return forward;
  }

  public LinkSpec backward() {
    return backward;
  }

  public Capacity capacity() {
    return forward.capacity().orElseThrow();
  }

  /** The mean capacity over a span. */
  public double bitsPerSecond(double fromSecond, double toSecond) {
    return capacity().meanBitsPerSecond(Micros.ofSeconds(fromSecond), Micros.ofSeconds(toSecond));
  }

  /** The longest that a full packet takes on the empty path, a recording's outages aside. */
  Duration ownDelay(double lowestBitsPerSecond) {
    return longestDelay.plus(millis(1500 * 8e3 / lowestBitsPerSecond));
  }

  double lastChangeSecond() {
    return lastChangeSecond;
  }

  @Override
  public String toString() {
    return words.toString();
  }

  private LinkSpec recorded(Dice dice, Recordings recordings) {
    Recordings.Recording recording = recordings.draw(dice, bitsPerSecond);
    Capacity capacity = recording.capacity();
    words.add(rate(capacity.nominalBitsPerSecond(0)) + " recording (" + recording.name() + ")");
    return LinkSpec.of(capacity);
  }

  private LinkSpec shaped(Dice dice) {
    Schedule rates = Schedule.of(bitsPerSecond);
    double fastest = bitsPerSecond;
    String text = rate(bitsPerSecond);
    if (disturbance == Disturbance.CAPACITY_STEP) {
      double next =
          dice.logUniform(
              Math.max(LEAST_BITS_PER_SECOND, bitsPerSecond / 5),
              Math.min(MOST_BITS_PER_SECOND, bitsPerSecond * 5));
      lastChangeSecond = dice.changeSecond();
      rates = rates.from(lastChangeSecond, next);
      fastest = Math.max(fastest, next);
      text += " then " + rate(next) + "@" + second(lastChangeSecond);
    }
    words.add(text + " " + Words.name(bottleneck));
    LinkSpec link = LinkSpec.rate(rates);
    return switch (bottleneck) {
      case DROP_TAIL, RECORDING -> link;
      case TOKEN_BUCKET, POLICER -> bucket(dice, link, fastest);
      case CODEL -> mayMark(dice, link.codel());
      case FQ_CODEL -> mayMark(dice, link.fqCodel());
      case DUAL_QUEUE -> link.dualQueue();
      case WIFI -> link.aggregation(turnGap(dice));
      case GRANTS -> link.grants(turnGap(dice));
    };
  }

  private LinkSpec mayMark(Dice dice, LinkSpec link) {
    if (!dice.chance(MARKING_CHANCE)) {
      return link;
    }
    words.add("marking");
    return link.marking();
  }

  private LinkSpec bucket(Dice dice, LinkSpec link, double fastestBitsPerSecond) {
    long burstBytes = 1000 * Math.round(dice.logUniform(10, 1000));
    double line = fastestBitsPerSecond * dice.logUniform(2, 100);
    words.add("bursts of " + burstBytes / 1000 + "kB at " + rate(line));
    return bottleneck == Bottleneck.POLICER
        ? link.policer(burstBytes, line)
        : link.tokenBucket(burstBytes, line);
  }

  private Duration turnGap(Dice dice) {
    Duration gap = millis(dice.logUniform(2, 20));
    words.add("turns every " + time(gap));
    longestDelay = longestDelay.plus(gap.multipliedBy(2));
    return gap;
  }

  private void disturb(Dice dice, int flows) {
    switch (disturbance) {
      case NONE, CAPACITY_STEP -> {}
      case RANDOM_LOSS -> forward = forward.loss(loss(dice, "loss"));
      case BURSTY_LOSS -> {
        int packets = (int) dice.uniform(2, 9);
        forward = forward.loss(loss(dice, "loss in bursts of " + packets)).lossBursts(packets);
      }
      case JITTER -> {
        Duration deviation = millis(dice.uniform(1, 50));
        forward = forward.jitter(deviation, deviation.multipliedBy(3));
        hold(deviation.multipliedBy(3), "jitter " + time(deviation));
      }
      case BUNCHING -> {
        Duration period = millis(dice.uniform(5, 100));
        forward = forward.bunching(period);
        hold(period, "bunched every " + time(period));
      }
      case STALLS -> {
        Duration length = millis(dice.logUniform(20, 200));
        Duration period = millis(length.toMillis() * dice.logUniform(5, 30));
        forward = forward.stalls(length, period);
        hold(length, "stalls " + time(length) + "/" + time(period));
      }
      case ROUTE_STEP -> stepRoute(dice);
      case SLOW_WAY_BACK -> {
        double back = capacity().nominalBitsPerSecond(0) / dice.logUniform(4, 50);
        back = Math.max(back, flows * LEAST_WAY_BACK_BITS_PER_FLOW);
        backward = LinkSpec.rate(back).delay(delay).queue(queue);
        words.add(rate(back) + " back");
      }
      case LOSSY_WAY_BACK -> backward = backward.loss(loss(dice, "loss back"));
    }
  }

  private double loss(Dice dice, String kind) {
    double fraction = Math.round(dice.uniform(1, 100)) / 1000.0;
    words.add(TextTable.percent(fraction) + " " + kind);
    return fraction;
  }

  private void stepRoute(Dice dice) {
    Duration step = millis(dice.uniform(5, 100));
    boolean longer = dice.chance(0.5);
    double near = delay.toMillis() / 1e3;
    double far = delay.plus(step).toMillis() / 1e3;
    lastChangeSecond = dice.changeSecond();
    forward =
        forward.delaySeconds(
            Schedule.of(longer ? near : far).from(lastChangeSecond, longer ? far : near));
    backward = forward.cleanWayBack();
    hold(step, time(step) + " more " + (longer ? "from " : "until ") + second(lastChangeSecond));
  }

  private void hold(Duration longest, String text) {
    longestDelay = longestDelay.plus(longest);
    words.add(text);
  }
}
