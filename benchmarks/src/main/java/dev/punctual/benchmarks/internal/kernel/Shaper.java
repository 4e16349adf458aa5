package dev.punctual.benchmarks.internal.kernel;

import dev.punctual.lab.internal.link.LinkSpec;

/**
 * A bottleneck, as the kernel is told it and as the link model is.
 *
 * @param command sets it up on the router's way out
 */
record Shaper(String command, LinkSpec model) {
  static final String DEVICE = "out";

  /** Two packets: the least with which {@code tbf} keeps its rate when its timer is late. */
  private static final int LEAST_BURST_BYTES = 3000;

  static Shaper dropTail(long bitsPerSecond, long queueBytes) {
    return new Shaper(
        tbf(bitsPerSecond, LEAST_BURST_BYTES, queueBytes),
        LinkSpec.rate((double) bitsPerSecond).queueBytes(queueBytes));
  }

  static Shaper tokenBucket(long bitsPerSecond, int burstBytes, long queueBytes) {
    return new Shaper(
        tbf(bitsPerSecond, burstBytes, queueBytes),
        LinkSpec.rate((double) bitsPerSecond)
            .queueBytes(queueBytes)
            .tokenBucket(burstBytes, Double.POSITIVE_INFINITY));
  }

  /** nft's bucket holds a second of its rate besides the burst. */
  static Shaper policer(long bitsPerSecond, int burstBytes) {
    long bytesPerSecond = bitsPerSecond / 8;
    return new Shaper(
        ("nft 'add table ip t; add chain ip t c { type filter hook forward priority 0; };"
                + " add rule ip t c oifname %s limit rate over %s bytes/second burst %s bytes"
                + " drop'")
            .formatted(DEVICE, bytesPerSecond, burstBytes),
        LinkSpec.rate((double) bitsPerSecond)
            .policer(bytesPerSecond + burstBytes, Double.POSITIVE_INFINITY));
  }

  /** The model counts IP packets, so Ethernet's header is taken off. */
  private static String tbf(long bitsPerSecond, int burstBytes, long queueBytes) {
    return "tc qdisc add dev %s root stab overhead -14 tbf rate %sbit burst %s limit %s"
        .formatted(DEVICE, bitsPerSecond, burstBytes, queueBytes);
  }
}
