package dev.punctual.lab.internal.command;

import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.Units;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.link.Schedule;
import dev.punctual.lab.internal.trace.NetworkTraces;
import dev.punctual.lab.internal.trace.TraceException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** A link, from a network file, from options, or from a file with options laid over it. */
final class LinkOptions {
  private static final int JITTER_CAP_DEVIATIONS = 3;

  @Option(
      names = "--network",
      paramLabel = "FILE",
      description = {
        "Rows of seconds, megabytes per second, loss and one-way delay in seconds; or a cellular"
            + " recording, with a millisecond on each line. Options override its values."
      })
  @Nullable Path network;

  @Option(
      names = "--rate",
      paramLabel = "R[,R@D...]",
      converter = RateSteps.class,
      description =
          "In place of a file: the capacity, and changes to it, as in 3M,500k@10s,3M@20s.")
  @Nullable Schedule rate;

  @Option(
      names = "--queue",
      paramLabel = "SIZE|D",
      converter = QueueLength.Converter.class,
      description = {
        "The queue, such as 82500B or 300ms. Default: 82500B for a network file, 150000B"
            + " for a cellular one, and 300ms with --rate."
      })
  @Nullable QueueLength queue;

  @Mixin BottleneckOptions bottleneck = new BottleneckOptions();

  @Option(
      names = "--stall",
      paramLabel = "D/D",
      converter = Stall.Converter.class,
      description = "Stand still for so long in every period, as in 70ms/524ms.")
  @Nullable Stall stall;

  @Option(
      names = "--delay",
      paramLabel = "D[,D@D...]",
      converter = DelaySteps.class,
      description = "The delay each way, and changes of route, as in 20ms,45ms@10s.")
  @Nullable Schedule delaySeconds;

  @Option(
      names = "--bunch",
      paramLabel = "D",
      description = "Hand packets over only this often, as to a radio that sleeps.")
  Duration bunch = Duration.ZERO;

  @Option(
      names = "--jitter",
      paramLabel = "D",
      description = "Add |N(0, D)|, at most 3 D, to each packet's delay, without reordering.")
  Duration jitter = Duration.ZERO;

  @Option(
      names = "--loss",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "Random loss, such as 1%% or 0.01.")
  @Nullable Double loss;

  @Option(
      names = "--loss-burst",
      paramLabel = "N",
      description = "Gather that loss into bursts of N packets on average.")
  double lossBurst = 1;

  @Option(
      names = "--reorder",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "Hold back this share of the packets, and let later ones pass.")
  double reorder;

  @Option(names = "--reorder-delay", paramLabel = "D", description = "How long. Default: 10ms.")
  Duration reorderDelay = Duration.ofMillis(10);

  @Option(
      names = "--duplicate",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "Deliver this share of the packets twice.")
  double duplicate;

  @Option(
      names = "--mtu",
      paramLabel = "BYTES",
      description = "Drop larger IP packets. Default: 1500.")
  int mtuBytes = 1500;

  LinkSpec toSpec() throws TraceException {
    if (network != null && rate != null) {
      throw new BadInputException("give either --network or --rate");
    }
    if (network == null && rate == null && queue != null) {
      throw new BadInputException("--queue needs a bottleneck: give --rate or --network");
    }
    if (queue != null && bottleneck.policerBytes != null) {
      throw new BadInputException("a policer has no --queue; --token-bucket has one");
    }
    LinkSpec link =
        network != null
            ? NetworkTraces.read(network)
            : rate != null ? LinkSpec.rate(rate) : LinkSpec.unlimited();
    try {
      link = queue == null ? link : queue.setting().apply(link);
      link = stall == null ? link : link.stalls(stall.length(), stall.period());
      link = delaySeconds == null ? link : link.delaySeconds(delaySeconds);
      link = loss == null ? link : link.loss(loss);
      return bottleneck
          .applyTo(link)
          .bunching(bunch)
          .jitter(jitter, jitter.multipliedBy(JITTER_CAP_DEVIATIONS))
          .lossBursts(lossBurst)
          .reorder(reorder, reorderDelay)
          .duplicate(duplicate)
          .mtuBytes(mtuBytes);
    } catch (IllegalArgumentException bad) {
      throw new BadInputException(bad);
    }
  }

  /** Reads {@code 3M,500k@10s}. A later step may be 0, which stalls the link. */
  static final class RateSteps implements ITypeConverter<Schedule> {
    @Override
    public Schedule convert(String text) {
      return steps(
          text,
          "a rate and a later time, such as 500k@10s",
          rate ->
              rate.equals("0") && !text.matches("0([,@].*)?")
                  ? 0
                  : new Units.Rate().convert(rate).doubleValue());
    }
  }

  /** Reads {@code 20ms,45ms@10s}. */
  static final class DelaySteps implements ITypeConverter<Schedule> {
    @Override
    public Schedule convert(String text) {
      return steps(text, "a delay and a later time, such as 45ms@10s", DelaySteps::seconds);
    }

    private static double seconds(String text) {
      Duration delay = Units.duration(text);
      if (delay.toHours() >= 1) {
        throw new TypeConversionException("'" + text + "' must be under an hour");
      }
      return delay.toNanos() / 1e9;
    }
  }

  /** A {@code --stall} argument. */
  record Stall(Duration length, Duration period) {
    static final class Converter implements ITypeConverter<Stall> {
      @Override
      public Stall convert(String text) {
        String[] parts = text.split("/", -1);
        if (parts.length != 2) {
          throw new TypeConversionException(
              "'" + text + "' is not a length and a period, such as 70ms/524ms");
        }
        return new Stall(Units.duration(parts[0]), Units.duration(parts[1]));
      }
    }
  }

  private static Schedule steps(String text, String stepForm, ToDoubleFunction<String> value) {
    String[] steps = text.split(",", -1);
    Schedule schedule = Schedule.of(value.applyAsDouble(steps[0].replaceFirst("@0s?$", "")));
    Duration previous = Duration.ZERO;
    for (int i = 1; i < steps.length; i++) {
      String[] parts = steps[i].split("@", -1);
      Duration from = parts.length == 2 ? Units.duration(parts[1]) : Duration.ZERO;
      if (from.compareTo(previous) <= 0) {
        throw new TypeConversionException("'" + steps[i] + "' is not " + stepForm);
      }
      schedule = schedule.from(from.toNanos() / 1e9, value.applyAsDouble(parts[0]));
      previous = from;
    }
    return schedule;
  }
}
