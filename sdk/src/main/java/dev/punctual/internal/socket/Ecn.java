package dev.punctual.internal.socket;

/** An IP packet's congestion mark (RFC 3168). */
public enum Ecn {
  NOT_ECT(0),
  ECT_1(1),
  ECT_0(2),
  CE(3);

  private static final Ecn[] BY_BITS = values();

  private final int bits;

  Ecn(int bits) {
    this.bits = bits;
  }

  /** The mark in an IP header's traffic class. */
  public static Ecn of(int trafficClass) {
    return BY_BITS[trafficClass & CE.bits];
  }

  /** The two lowest bits of the traffic class. */
  public int bits() {
    return bits;
  }
}
