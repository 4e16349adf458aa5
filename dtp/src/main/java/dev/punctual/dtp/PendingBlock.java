package dev.punctual.dtp;

/**
 * A block with bytes to send, as a {@link SchedulingPolicy} sees it.
 *
 * <p>The object is reused, so it is valid only from {@code add} to {@code remove}. In that time
 * only {@link #remainingBytes} and {@link #sentBytes} change. Applications do not implement this
 * interface; later releases may add methods.
 */
public interface PendingBlock {
  /** The due time of a block with no deadline. */
  long NEVER_MICROS = Long.MAX_VALUE;

  /** The block's ID. IDs rise in the order in which blocks were handed over. */
  long id();

  /** From 0, the most important, to 255. */
  int priority();

  /** About how many other blocks are of no use without this one, as the application said. */
  default int dependents() {
    return 0;
  }

  /** When the block was handed over, on the clock of {@link SchedulingPolicy#next}. */
  long startMicros();

  /** When the receiver must have it, on the same clock; or {@link #NEVER_MICROS}. */
  long dueMicros();

  /** The size of the whole block. */
  int sizeBytes();

  /** The bytes that have been sent at least once. */
  int sentBytes();

  /** The bytes still to send: new data, resends and repair. */
  int remainingBytes();
}
