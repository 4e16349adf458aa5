package dev.punctual.benchmarks.internal;

import picocli.CommandLine.Option;

/** How long a benchmark that streams without a peer warms up, and how long it measures. */
final class Timing {
  @Option(
      names = "--seconds",
      converter = Positive.Decimal.class,
      description = "The measured time (default: ${DEFAULT-VALUE}).")
  double seconds;

  @Option(
      names = "--warm-up",
      paramLabel = "SECONDS",
      converter = Positive.Decimal.class,
      description = "The time before it (default: ${DEFAULT-VALUE}).")
  double warmUpSeconds;

  Timing(double defaultSeconds) {
    this(defaultSeconds, 10);
  }

  Timing(double defaultSeconds, double defaultWarmUpSeconds) {
    warmUpSeconds = defaultWarmUpSeconds;
    seconds = defaultSeconds;
  }
}
