package dev.punctual.internal.socket;

/** An IP packet's congestion mark (RFC 3168). */
public enum Ecn {
  NOT_ECT,
  ECT_1,
  ECT_0,
  CE
}
