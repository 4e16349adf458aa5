package dev.punctual.benchmarks.internal;

import dev.punctual.benchmarks.internal.pipe.Contender;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import picocli.CommandLine.Option;

/** Gives contenders their turns, so that a change in the machine's mood meets all of them. */
final class Rounds {
  /** Stopping, idling and each other stack's first run all make the JVM compile code again. */
  private static final int WARM_UP_PARTS = 5;

  /** One contender's turn. */
  interface Turn<T> {
    void take(Contender contender, T driver) throws Exception;
  }

  /** Connects a contender to what drives it. */
  interface Opener<T> {
    T open(Contender contender) throws Exception;
  }

  @Option(
      names = "--rounds",
      converter = Positive.Count.class,
      description = "Turns for each stack (default: ${DEFAULT-VALUE}).")
  int rounds = 7;

  @Option(
      names = "--warm-up",
      paramLabel = "SECONDS",
      converter = Positive.Decimal.class,
      description = "Each stack's run before the first round (default: ${DEFAULT-VALUE}).")
  double warmUpSeconds = 10;

  @Option(
      names = "--seconds",
      converter = Positive.Decimal.class,
      description = "The measured part of a turn (default: ${DEFAULT-VALUE}).")
  double seconds = 1;

  @Option(
      names = "--only",
      paramLabel = "REGEX",
      description = "Run only the stacks whose whole name matches.")
  Pattern only = Pattern.compile(".*");

  List<Contender> select(List<Contender> all) {
    List<Contender> chosen = all.stream().filter(c -> only.matcher(c.name()).matches()).toList();
    if (chosen.isEmpty()) {
      throw new IllegalArgumentException(
          "--only matches none of " + all.stream().map(Contender::name).toList());
    }
    return chosen;
  }

  /** The length of each of a contender's turns at warming up. */
  double warmUpTurnSeconds() {
    return warmUpSeconds / WARM_UP_PARTS;
  }

  /** The unmeasured start of a turn, in which a connection picks up its pace again. */
  double settleSeconds() {
    return seconds / 4;
  }

  /** Each contender keeps one connection, so that no turn pays for a handshake's compiling. */
  <T extends AutoCloseable> void run(
      List<Contender> contenders, Opener<T> opener, Turn<T> warmUp, Turn<T> measured)
      throws Exception {
    List<T> drivers = new ArrayList<>();
    try {
      for (Contender contender : contenders) {
        drivers.add(opener.open(contender));
      }
      for (int part = 0; part < WARM_UP_PARTS; part++) {
        System.err.println("Warming up, part " + (part + 1) + " of " + WARM_UP_PARTS);
        for (int index = 0; index < contenders.size(); index++) {
          warmUp.take(contenders.get(index), drivers.get(index));
        }
      }
      for (int round = 0; round < rounds; round++) {
        System.err.println("Round " + (round + 1) + " of " + rounds);
        for (int turn = 0; turn < contenders.size(); turn++) {
          int index = (round + turn) % contenders.size();
          measured.take(contenders.get(index), drivers.get(index));
        }
      }
    } finally {
      for (T driver : drivers) {
        driver.close();
      }
    }
  }
}
