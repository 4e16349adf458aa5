package dev.punctual.lab.internal.sim;

import dev.punctual.ConnectionOptions;
import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.link.LinkSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The settings of one simulated connection. {@link Simulation#add(FlowSpec)} reads them once. */
public final class FlowSpec {
  /**
   * A path beside the first.
   *
   * @param link its own link, or null if it shares the first path's
   * @param delayMicros its delay each way in place of the links', or -1
   */
  record FurtherPath(@Nullable LinkSpec link, long delayMicros, boolean backup) {}

  final List<Source> sources = new ArrayList<>();
  final List<FurtherPath> furtherPaths = new ArrayList<>();
  ConnectionOptions options = ConnectionOptions.defaults();
  @Nullable ConnectionOptions receiverOptions;
  Direction direction = Direction.FORWARD;
  long delayMicros = -1;
  long startMicros;
  HostClock senderClock = HostClock.from(1_000_000_000L);
  HostClock receiverClock = HostClock.from(77_000_000_000L);
  long stallMicros;
  long meanStallGapMicros;
  boolean checksPayloads;

  private FlowSpec() {}

  /** A connection whose sender plays these sources together. */
  public static FlowSpec sending(Source... sources) {
    FlowSpec spec = new FlowSpec();
    Collections.addAll(spec.sources, sources);
    return spec;
  }

  /** The options of both ends. */
  public FlowSpec options(ConnectionOptions options) {
    this.options = options;
    return this;
  }

  /** Other options for the receiving end. */
  public FlowSpec receiverOptions(ConnectionOptions options) {
    receiverOptions = options;
    return this;
  }

  public FlowSpec direction(Direction direction) {
    this.direction = direction;
    return this;
  }

  /** This flow's delay each way, in place of the links'. */
  public FlowSpec delay(Duration oneWay) {
    delayMicros = Micros.of(oneWay);
    return this;
  }

  /** Adds a path over a link of its own, whose way back is clean. It opens two round trips late. */
  public FlowSpec alsoOver(LinkSpec link) {
    furtherPaths.add(new FurtherPath(link, -1, false));
    return this;
  }

  /** Like {@link #alsoOver}, for a backup path. */
  public FlowSpec backupOver(LinkSpec link) {
    furtherPaths.add(new FurtherPath(link, -1, true));
    return this;
  }

  /** Adds a path through the first one's links, and so through its bottleneck. */
  public FlowSpec alsoThroughSameLink() {
    furtherPaths.add(new FurtherPath(null, -1, false));
    return this;
  }

  /** The same, with a delay of its own each way. */
  public FlowSpec alsoThroughSameLink(Duration oneWay) {
    furtherPaths.add(new FurtherPath(null, Micros.of(oneWay), false));
    return this;
  }

  /** When the connection is open and its sources start. There is no handshake. */
  public FlowSpec startAt(double second) {
    startMicros = Micros.ofSeconds(second);
    return this;
  }

  public FlowSpec senderClock(HostClock clock) {
    senderClock = clock;
    return this;
  }

  public FlowSpec receiverClock(HostClock clock) {
    receiverClock = clock;
    return this;
  }

  /** The receiver's host stops for {@code length} now and then, and sees packets only after. */
  public FlowSpec receiverStalls(Duration length, Duration meanGap) {
    if (length.isNegative() || meanGap.isNegative()) {
      throw new IllegalArgumentException("a stall's length and gap cannot be negative");
    }
    stallMicros = Micros.of(length);
    meanStallGapMicros = Micros.of(meanGap);
    return this;
  }

  /** Gives each block its own bytes, and fails the run if they arrive altered. Slower. */
  public FlowSpec checkPayloads() {
    checksPayloads = true;
    return this;
  }
}
