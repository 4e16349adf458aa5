package dev.punctual.lab.internal.sim;

import dev.punctual.lab.internal.Micros;
import java.time.Duration;

/** The settings of a TCP competitor: Reno, unless {@link #cubic} is called. */
public final class RenoSpec {
  final long minTransferBytes;
  final long maxTransferBytes;
  final long meanIdleMicros;
  Direction direction = Direction.FORWARD;
  long delayMicros = -1;
  long fromMicros;
  long toMicros = Micros.NEVER;
  boolean startsIdle;
  boolean cubic;

  private RenoSpec(long minTransferBytes, long maxTransferBytes, long meanIdleMicros) {
    this.minTransferBytes = minTransferBytes;
    this.maxTransferBytes = maxTransferBytes;
    this.meanIdleMicros = meanIdleMicros;
  }

  /** One download without end. */
  public static RenoSpec longLived() {
    return new RenoSpec(1L << 60, 1L << 60, 0);
  }

  /** Downloads of uniformly random size, each a new connection, with exponential idle times. */
  public static RenoSpec onOff(long minBytes, long maxBytes, Duration meanIdle) {
    if (minBytes < 1 || maxBytes < minBytes) {
      throw new IllegalArgumentException("download sizes must satisfy 0 < min <= max");
    }
    return new RenoSpec(minBytes, maxBytes, Micros.of(meanIdle));
  }

  /** Grows and cuts the window as CUBIC does. Slow start and recovery stay Reno's. */
  public RenoSpec cubic() {
    cubic = true;
    return this;
  }

  /** Begins with an idle time, not a download. */
  public RenoSpec startsIdle() {
    startsIdle = true;
    return this;
  }

  public RenoSpec direction(Direction direction) {
    this.direction = direction;
    return this;
  }

  /** This flow's delay each way, in place of the links'. */
  public RenoSpec delay(Duration oneWay) {
    delayMicros = Micros.of(oneWay);
    return this;
  }

  /** Sends only in this span of virtual time. */
  public RenoSpec between(double fromSecond, double toSecond) {
    fromMicros = Micros.ofSeconds(fromSecond);
    toMicros = Micros.ofSeconds(toSecond);
    return this;
  }
}
