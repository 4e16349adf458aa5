package dev.punctual.lab.internal.deadline;

import static java.time.Duration.ofMillis;

import dev.punctual.Delivery;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.sim.FixedSource;
import java.util.List;

/** Frames of each size, at each loss and deadline, on a link with room and 50 ms each way. */
public final class RepairGrid {
  public static final List<Double> LOSSES = List.of(0.01, 0.05, 0.10);

  /** From no time for a resend, through one that only just fits, to many. */
  public static final List<Integer> DEADLINES_MILLIS = List.of(120, 200, 250, 300, 400, 1000);

  /** A steady source, and a link on which one frame takes at most 8 ms. */
  public enum Frames {
    AUDIO(80, 50, 2e6),
    SMALL(1_200, 30, 8e6),
    MEDIUM(8_333, 30, 10e6),
    LARGE(25_000, 30, 30e6);

    public final int sizeBytes;
    private final int perSecond;
    private final double linkBitsPerSecond;

    Frames(int sizeBytes, int perSecond, double linkBitsPerSecond) {
      this.sizeBytes = sizeBytes;
      this.perSecond = perSecond;
      this.linkBitsPerSecond = linkBitsPerSecond;
    }
  }

  /** One cell of the grid. */
  public record Cell(Frames frames, double loss, int deadlineMillis, boolean redundancy) {
    public DeadlineCases.VideoResult run(long seed) {
      FixedSource source =
          new FixedSource(
              8L * frames.sizeBytes * frames.perSecond,
              frames.perSecond,
              Delivery.within(ofMillis(deadlineMillis)).withPriority(1));
      LinkSpec link = LinkSpec.rate(frames.linkBitsPerSecond).delay(ofMillis(50)).loss(loss);
      return DeadlineCases.play(source, link, redundancy, seed);
    }
  }

  private RepairGrid() {}
}
