package dev.punctual.benchmarks.internal.kernel;

import dev.punctual.ConnectionOptions;
import dev.punctual.Delivery;
import dev.punctual.gcc.Profile;
import dev.punctual.gcc.RateLimits;
import java.time.Duration;
import java.util.List;

/** Calls and downloads that share a bottleneck, to be run both simulated and for real. */
public final class KernelCase {
  /** The start of a run, which is left out of its figures. */
  public static final int SETTLING_SECONDS = 10;

  static final Duration ONE_WAY_DELAY = Duration.ofMillis(20);
  static final Duration DEADLINE = Duration.ofMillis(200);
  static final Delivery DELIVERY = Delivery.within(DEADLINE);
  static final int FRAMES_PER_SECOND = 30;
  static final int AUDIO_BLOCKS_PER_SECOND = 50;
  static final int AUDIO_BITS_PER_SECOND = 32_000;

  /** Flows start this far apart. */
  static final double STAGGER_SECONDS = 0.107;

  private final String name;
  final Shaper shaper;
  int calls = 1;
  boolean audioAlone;
  int downloads;
  String tcp = "cubic";
  private long mostBitsPerSecond = 20_000_000;

  private KernelCase(String name, Shaper shaper) {
    this.name = name;
    this.shaper = shaper;
  }

  public static List<KernelCase> all() {
    Shaper shared = Shaper.dropTail(5_000_000, 62_500);
    return List.of(
        new KernelCase("tbf", Shaper.tokenBucket(5_000_000, 15_000, 187_500)),
        new KernelCase("tbf-audio", Shaper.tokenBucket(2_000_000, 50_000, 75_000)).audioAlone(),
        new KernelCase("policer", Shaper.policer(1_000_000, 50_000)),
        new KernelCase("short-queue", Shaper.dropTail(8_000_000, 12_000)),
        new KernelCase("six-calls", Shaper.dropTail(3_000_000, 112_500)).calls(6, 1_500_000),
        new KernelCase("cubic-alone", shared).calls(0, 20_000_000).beside(2, "cubic"),
        new KernelCase("cubic", shared).beside(1, "cubic"),
        new KernelCase("five-cubic", shared).calls(5, 2_500_000).beside(5, "cubic"),
        new KernelCase("bbr", shared).beside(1, "bbr"));
  }

  public String name() {
    return name;
  }

  public boolean hasCalls() {
    return calls > 0;
  }

  /** The simulator has no BBR. */
  public boolean canBeSimulated() {
    return tcp.equals("cubic");
  }

  public double bitsPerSecond() {
    return shaper.model().capacity().orElseThrow().nominalBitsPerSecond(0);
  }

  ConnectionOptions options(Profile profile) {
    return ConnectionOptions.builder()
        .congestionProfile(profile)
        .rateLimits(new RateLimits(50_000, 1_000_000, mostBitsPerSecond))
        .build();
  }

  private KernelCase calls(int count, long eachAtMostBitsPerSecond) {
    calls = count;
    mostBitsPerSecond = eachAtMostBitsPerSecond;
    return this;
  }

  private KernelCase audioAlone() {
    audioAlone = true;
    return this;
  }

  private KernelCase beside(int count, String algorithm) {
    downloads = count;
    tcp = algorithm;
    return this;
  }
}
