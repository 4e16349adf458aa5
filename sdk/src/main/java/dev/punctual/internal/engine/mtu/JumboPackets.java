package dev.punctual.internal.engine.mtu;

import java.util.function.IntSupplier;

/**
 * Decides when packets may be larger than Ethernet's. A fast flow spends most of its time in a
 * system call for each packet. On a slow link, a large packet would hold up what is more urgent.
 */
public final class JumboPackets {
  public static final int ETHERNET_BYTES = 1500;

  /** A 9000-byte packet takes 200 microseconds at this rate. */
  private static final long LEAST_LINK_BITS_PER_SECOND = 360_000_000;

  /** Below this there is little to save, and frames must stay long enough to make trains. */
  private static final long LEAST_FLOW_BITS_PER_SECOND = 50_000_000;

  private final IntSupplier unfragmentedBytes;
  private int limitBytes = ETHERNET_BYTES;

  public JumboPackets(IntSupplier unfragmentedBytes) {
    this.unfragmentedBytes = unfragmentedBytes;
  }

  /** The largest packet to send or to probe with now. */
  int limitBytes() {
    return limitBytes;
  }

  /** Once in use, they stay until a rate has fallen to half of what it took. */
  public void onRates(long linkBitsPerSecond, long flowBitsPerSecond) {
    int gain = limitBytes > ETHERNET_BYTES ? 2 : 1;
    boolean worthwhile =
        gain * linkBitsPerSecond >= LEAST_LINK_BITS_PER_SECOND
            && gain * flowBitsPerSecond >= LEAST_FLOW_BITS_PER_SECOND;
    limitBytes =
        worthwhile ? Math.max(ETHERNET_BYTES, unfragmentedBytes.getAsInt()) : ETHERNET_BYTES;
  }
}
