package dev.punctual.lab.internal.command;

import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.Units;
import dev.punctual.lab.internal.link.LinkSpec;
import java.time.Duration;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a link's bottleneck treats its packets, if not as a plain drop-tail queue. */
final class BottleneckOptions {
  @Option(
      names = "--token-bucket",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "Let a burst of this size pass at --line-rate, and queue the rest.")
  @Nullable Integer bucketBytes;

  @Option(
      names = "--policer",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "Let a burst of this size pass at --line-rate, and drop the rest.")
  @Nullable Integer policerBytes;

  @Option(
      names = "--line-rate",
      paramLabel = "R",
      converter = Units.Rate.class,
      description = "The rate of such a burst. Default: no limit.")
  @Nullable Long lineBitsPerSecond;

  @Option(names = "--codel", description = "Manage the queue with CoDel.")
  boolean codel;

  @Option(names = "--fq-codel", description = "Give each flow a queue of its own, under CoDel.")
  boolean fqCodel;

  @Option(
      names = "--ecn",
      description = "Have --codel or --fq-codel mark the packets that allow it, and not drop them.")
  boolean marks;

  @Option(names = "--dual-queue", description = "Mark L4S packets in a short queue of their own.")
  boolean dualQueue;

  @Option(
      names = "--aggregation",
      paramLabel = "D",
      description = "Send in aggregates, as Wi-Fi does, at random gaps with this mean.")
  @Nullable Duration aggregation;

  @Option(
      names = "--grants",
      paramLabel = "D",
      description = "Send only at grants this far apart, as a cellular uplink does.")
  @Nullable Duration grants;

  LinkSpec applyTo(LinkSpec plain) {
    checkTheyFit();
    double line = lineBitsPerSecond == null ? Double.POSITIVE_INFINITY : (double) lineBitsPerSecond;
    LinkSpec link = codel ? plain.codel() : fqCodel ? plain.fqCodel() : plain;
    link = marks ? link.marking() : dualQueue ? link.dualQueue() : link;
    link = bucketBytes == null ? link : link.tokenBucket(bucketBytes, line);
    link = policerBytes == null ? link : link.policer(policerBytes, line);
    link = aggregation == null ? link : link.aggregation(aggregation);
    return grants == null ? link : link.grants(grants);
  }

  private void checkTheyFit() {
    long buckets = Stream.of(bucketBytes, policerBytes).filter(Objects::nonNull).count();
    if (buckets + (codel ? 1 : 0) + (fqCodel ? 1 : 0) + (dualQueue ? 1 : 0) > 1) {
      throw new BadInputException(
          "give only one of --token-bucket, --policer, --codel, --fq-codel and --dual-queue");
    }
    if (marks && !codel && !fqCodel) {
      throw new BadInputException("--ecn needs --codel or --fq-codel");
    }
    if (lineBitsPerSecond != null && buckets == 0) {
      throw new BadInputException("--line-rate needs --token-bucket or --policer");
    }
    if (aggregation != null && grants != null) {
      throw new BadInputException("give either --aggregation or --grants");
    }
  }
}
