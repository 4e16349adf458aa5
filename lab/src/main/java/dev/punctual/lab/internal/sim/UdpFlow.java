package dev.punctual.lab.internal.sim;

import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.link.Link;
import dev.punctual.lab.internal.link.Traffic;
import java.util.SplittableRandom;

/** Forward packets at a steady rate, whatever becomes of them. */
public final class UdpFlow implements Load {
  private static final int PACKET_BYTES = 1200;

  private final Timeline timeline;
  private final SplittableRandom random;
  private final Traffic traffic = new Traffic();
  private final Link.Lane lane;
  private final double bitsPerSecond;
  private final long fromMicros;
  private final long toMicros;
  private long packets;

  UdpFlow(Simulation simulation, double bitsPerSecond, double fromSecond, double toSecond) {
    if (!(bitsPerSecond > 0 && bitsPerSecond <= 1e11)) {
      throw new IllegalArgumentException("a UDP flow cannot send " + bitsPerSecond + " bit/s");
    }
    this.bitsPerSecond = bitsPerSecond;
    timeline = simulation.timeline;
    random = simulation.newRandom();
    lane = simulation.link(Direction.FORWARD).lane(-1, traffic);
    fromMicros = Math.max(timeline.nowMicros(), Micros.ofSeconds(fromSecond));
    toMicros = Micros.ofSeconds(toSecond);
    planNext();
  }

  @Override
  public Direction direction() {
    return Direction.FORWARD;
  }

  @Override
  public Traffic traffic() {
    return traffic;
  }

  @Override
  public double mostBitsPerSecond(long atMicros) {
    return atMicros >= fromMicros && atMicros < toMicros ? bitsPerSecond : 0;
  }

  /** Each packet leaves at a random time in its slot, so that it keeps no step with the queue. */
  private void planNext() {
    double slots = packets++ + random.nextDouble();
    long dueMicros = fromMicros + Micros.ofSeconds(slots * 8 * PACKET_BYTES / bitsPerSecond);
    if (dueMicros < toMicros) {
      timeline.at(dueMicros, this::send);
    }
  }

  private void send() {
    lane.send(PACKET_BYTES, false, timeline.nowMicros(), arrivalMicros -> {});
    planNext();
  }
}
