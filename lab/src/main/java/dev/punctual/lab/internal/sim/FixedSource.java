package dev.punctual.lab.internal.sim;

import dev.punctual.Delivery;
import dev.punctual.gcc.RateLimits;
import dev.punctual.lab.internal.Micros;

/** Blocks of one size at a steady pace, whatever the target is. */
public final class FixedSource implements Source {
  private final long bitsPerSecond;
  private final double blocksPerSecond;
  private final Delivery delivery;
  private long fromMicros;
  private long toMicros = Micros.NEVER;

  public FixedSource(long bitsPerSecond, double blocksPerSecond, Delivery delivery) {
    this.bitsPerSecond = bitsPerSecond;
    this.blocksPerSecond = blocksPerSecond;
    this.delivery = delivery;
  }

  /** A block every 20 ms. */
  public static FixedSource audio(long bitsPerSecond, Delivery delivery) {
    return new FixedSource(bitsPerSecond, 50, delivery);
  }

  /** A still picture now and then, and nothing in between. */
  public static FixedSource slides(int slideBytes, double everySeconds, Delivery delivery) {
    return new FixedSource(Math.round(8 * slideBytes / everySeconds), 1 / everySeconds, delivery);
  }

  /** Sends only in this span of virtual time. */
  public FixedSource between(double fromSecond, double toSecond) {
    fromMicros = Micros.ofSeconds(fromSecond);
    toMicros = Micros.ofSeconds(toSecond);
    return this;
  }

  @Override
  public void start(Endpoint end) {
    int sizeBytes = (int) Math.round(bitsPerSecond / 8.0 / blocksPerSecond);
    Ticker.start(end, blocksPerSecond, fromMicros, toMicros, () -> end.send(sizeBytes, delivery));
  }

  @Override
  public double mostBitsPerSecond(long atMicros, RateLimits limits) {
    return (double) fixedBitsPerSecond(atMicros);
  }

  @Override
  public long fixedBitsPerSecond(long atMicros) {
    return atMicros >= fromMicros && atMicros < toMicros ? bitsPerSecond : 0;
  }
}
