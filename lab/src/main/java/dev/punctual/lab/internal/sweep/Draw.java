package dev.punctual.lab.internal.sweep;

import dev.punctual.lab.internal.Seeds;
import java.util.SplittableRandom;

/**
 * A network, the flows on it and their sources, drawn at random. It is a pure function of the seed,
 * the index and the recordings.
 *
 * @param runSeed seeds loss, jitter and frame sizes, alike in each of its runs
 * @param heavyLoss the share of packets lost in its {@link Lineup#HEAVY_LOSS} run; 0 if it has none
 */
public record Draw(
    int index,
    Network network,
    Calls calls,
    Media media,
    Others others,
    Feedback feedback,
    long runSeed,
    double heavyLoss) {
  static final int SETTLING_SECONDS = 10;
  static final int JUDGED_SECONDS = 20;

  /** The span over which the load on the link is taken. */
  static final int LOAD_SECONDS = 10;

  private static final int TWO_PATHS_EVERY = 10;
  private static final int MAX_ATTEMPTS = 10_000;

  public static Draw of(long seed, int index) {
    return of(seed, index, Recordings.synthetic());
  }

  public static Draw of(long seed, int index, Recordings recordings) {
    SplittableRandom random = Seeds.stream(seed, index);
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      Draw draw = attempt(index, random, recordings);
      if (draw.isFeasible()) {
        return draw;
      }
    }
    throw new IllegalStateException("no feasible draw in " + MAX_ATTEMPTS + " attempts");
  }

  private static Draw attempt(int index, SplittableRandom random, Recordings recordings) {
    Calls calls = new Calls(new Dice(random.split()));
    Others others = new Others(new Dice(random.split()));
    Dice dice = new Dice(random.split());
    return new Draw(
        index,
        new Network(new Dice(random.split()), recordings, calls.all().size() + others.flows()),
        calls,
        new Media(new Dice(random.split())),
        others,
        Feedback.draw(new Dice(random.split())),
        random.nextLong(),
        others.kind() == Others.Kind.NONE && dice.chance(0.5)
            ? Math.round(dice.uniform(30, 70)) / 100.0
            : 0);
  }

  /**
   * Whether our first flow has a second path, through the same bottleneck. Only the default
   * profile's runs use it, so it is held to what one path would do.
   */
  public boolean hasTwoPaths() {
    return index % TWO_PATHS_EVERY == TWO_PATHS_EVERY - 1;
  }

  public double lastChangeSecond() {
    double last = Math.max(network.lastChangeSecond(), calls.lastChangeSecond());
    return Math.ceil(10 * Math.max(last, others.startSecond())) / 10;
  }

  /** When the guarantees begin to apply. */
  public double fromSecond() {
    return lastChangeSecond() + SETTLING_SECONDS;
  }

  public double toSecond() {
    return fromSecond() + JUDGED_SECONDS;
  }

  /** Whether our sources could use more than the link has. Elsewhere the profiles mostly tie. */
  public boolean isLinkLimited() {
    return media.kind() == Media.Kind.VIDEO
        && calls.staying() * (double) media.limits().maxBitsPerSecond()
            > network.bitsPerSecond(fromSecond(), toSecond());
  }

  /** The least capacity at the start, or over any 10 s after it. */
  double lowestBitsPerSecond() {
    double lowest = network.capacity().nominalBitsPerSecond(0);
    for (int second = 0; second + LOAD_SECONDS <= Math.ceil(toSecond()); second++) {
      lowest = Math.min(lowest, network.bitsPerSecond(second, second + LOAD_SECONDS));
    }
    return lowest;
  }

  private boolean isFeasible() {
    double link = lowestBitsPerSecond();
    double sources =
        calls.all().size() * media.lowestWireBitsPerSecond() + others.lowestBitsPerSecond(link);
    return sources <= link / 2 && media.deadline().compareTo(network.ownDelay(link)) > 0;
  }

  /** The draw in one line. */
  @Override
  public String toString() {
    return "%s; %s of %s; %s; %s".formatted(network, calls, media, others, feedback)
        + (hasTwoPaths() ? "; the first flow on two paths" : "");
  }
}
