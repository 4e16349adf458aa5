package dev.punctual.internal.loop;

/** How hard a loop has worked over its last tenth of a second. Any thread may read it. */
public interface LoadGauge {
  /** The share of the time for which it was awake, waiting for a processor included. */
  int busyPercent();

  /** How long datagrams and timers waited for it on average, or how long it has been stuck. */
  long lagMicros();
}
