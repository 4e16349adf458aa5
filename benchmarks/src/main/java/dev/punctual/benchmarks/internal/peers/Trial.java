package dev.punctual.benchmarks.internal.peers;

import dev.punctual.benchmarks.internal.measure.Punctuality;
import dev.punctual.lab.internal.emulator.UdpEmulator;
import dev.punctual.lab.internal.link.LinkSpec;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;

/** One run of video over one link. Every stack gets the same. */
public record Trial(LinkSpec link, double seconds, long seed) {
  public static final int FRAMES_PER_SECOND = 30;
  public static final Duration DEADLINE = Duration.ofMillis(200);
  public static final Duration ONE_WAY_DELAY = Duration.ofMillis(20);

  /** The rate of the source that does not adapt. */
  public static final int FIXED_BITS_PER_SECOND = 3_000_000;

  // The range of the source that does.
  public static final int MIN_BITS_PER_SECOND = 100_000;
  public static final int START_BITS_PER_SECOND = 1_000_000;
  public static final int MAX_BITS_PER_SECOND = 10_000_000;

  /** A stack that can carry a trial's video. */
  public interface Carrier {
    Outcome carry(Trial trial) throws Exception;
  }

  /**
   * What arrived in time, and at what cost.
   *
   * @param wireBytes all that the sender put on the link: headers, resends, repair and padding too
   * @param queueP95Millis of the packets' waits at the bottleneck
   */
  public record Outcome(Punctuality frames, long wireBytes, double queueP95Millis) {
    static Outcome of(Punctuality frames, UdpEmulator link) {
      double endSecond = link.nowSeconds();
      return new Outcome(
          frames,
          link.measure(traffic -> traffic.offered().bytes(0, endSecond)),
          link.measure(traffic -> traffic.queueDelaysMillis(0, endSecond).percentile(95)));
    }
  }

  int frames() {
    return (int) Math.ceil(seconds * FRAMES_PER_SECOND);
  }

  UdpEmulator emulateBefore(InetSocketAddress receiver) throws IOException {
    return UdpEmulator.to(receiver, link).seed(seed).recording().start();
  }
}
