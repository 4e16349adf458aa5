package dev.punctual.lab.internal.link;

import dev.punctual.lab.internal.Micros;

/** A link that stands still for the last {@code lengthMicros} of every period. */
record Stalls(long lengthMicros, long periodMicros) {
  static final Stalls NONE = new Stalls(0, 1);

  /** How long the link has been working by a time. */
  long workedMicros(long micros) {
    if (lengthMicros == 0) {
      return micros;
    }
    return micros / periodMicros * workMicros() + Math.min(micros % periodMicros, workMicros());
  }

  /** When it has worked for this long and is not standing still. */
  long microsToWork(long workedMicros) {
    if (lengthMicros == 0) {
      return workedMicros;
    }
    long stalls = workedMicros / workMicros();
    return stalls >= (Micros.NEVER - workedMicros) / lengthMicros
        ? Micros.NEVER
        : workedMicros + stalls * lengthMicros;
  }

  /** The end of the stall that a time falls in, or that time. */
  long resumeMicros(long micros) {
    return microsToWork(workedMicros(micros));
  }

  private long workMicros() {
    return periodMicros - lengthMicros;
  }
}
