package dev.punctual;

import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a block is to be delivered: its deadline and its priority. Immutable, so make one for each
 * kind of block and reuse it.
 *
 * <pre>{@code
 * Delivery audio = Delivery.within(Duration.ofMillis(120));
 * Delivery video = Delivery.within(Duration.ofMillis(200)).withPriority(1);
 * }</pre>
 */
public final class Delivery {
  /** The least important priority. The most important, and the default, is 0. */
  public static final int LOWEST_PRIORITY = 255;

  /** The most other blocks that one can be said to cost. */
  public static final int MOST_DEPENDENTS = 1_000;

  /** The longest deadline. */
  public static final Duration LONGEST_DEADLINE = Duration.ofDays(1);

  private static final Duration SHORTEST_DEADLINE = Duration.ofNanos(1_000);
  private static final Delivery RELIABLE = new Delivery(null, 0, 0);

  private final @Nullable Duration deadline;
  private final int priority;
  private final int dependents;

  private Delivery(@Nullable Duration deadline, int priority, int dependents) {
    this.dependents = dependents;
    this.deadline = deadline;
    this.priority = priority;
  }

  /**
   * The block is of use only if the receiver has all of it within {@code deadline} of the call to
   * {@code send}. It is dropped once that cannot happen.
   *
   * @throws IllegalArgumentException unless the deadline is from a microsecond to a day
   */
  public static Delivery within(Duration deadline) {
    if (deadline.compareTo(SHORTEST_DEADLINE) < 0 || deadline.compareTo(LONGEST_DEADLINE) > 0) {
      throw new IllegalArgumentException(
          "a deadline must be from a microsecond to a day, but is " + deadline);
    }
    return new Delivery(deadline, 0, 0);
  }

  /** The block has no deadline: it is never evicted, and is resent until it arrives. */
  public static Delivery reliable() {
    return RELIABLE;
  }

  /**
   * The same at another priority. A lower number is more important.
   *
   * @throws IllegalArgumentException unless the priority is from 0 to {@link #LOWEST_PRIORITY}
   */
  public Delivery withPriority(int priority) {
    if (priority < 0 || priority > LOWEST_PRIORITY) {
      throw new IllegalArgumentException(
          "a priority must be from 0 to " + LOWEST_PRIORITY + ", but is " + priority);
    }
    return new Delivery(deadline, priority, dependents);
  }

  /**
   * The same, for a block without which about this many others are of no use, such as a video frame
   * that later frames refer to. Under loss it gets more repair. The peer is not told.
   *
   * @throws IllegalArgumentException unless the number is from 0 to {@link #MOST_DEPENDENTS}
   */
  public Delivery withDependents(int dependents) {
    if (dependents < 0 || dependents > MOST_DEPENDENTS) {
      throw new IllegalArgumentException(
          "a block's dependents must be from 0 to " + MOST_DEPENDENTS + ", but are " + dependents);
    }
    return dependents == this.dependents ? this : new Delivery(deadline, priority, dependents);
  }

  /** The deadline; empty for a reliable block. */
  public Optional<Duration> deadline() {
    return Optional.ofNullable(deadline);
  }

  /** The priority. A lower number is more important. */
  public int priority() {
    return priority;
  }

  /** How many other blocks are of no use without this one; 0 for a block that was received. */
  public int dependents() {
    return dependents;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Delivery that
        && priority == that.priority
        && dependents == that.dependents
        && deadline().equals(that.deadline());
  }

  @Override
  public int hashCode() {
    return 31 * deadline().hashCode() + priority + (LOWEST_PRIORITY + 1) * dependents;
  }

  @Override
  public String toString() {
    return (deadline == null ? "reliable" : "within " + deadline)
        + ", priority "
        + priority
        + (dependents == 0 ? "" : ", " + dependents + " dependents");
  }
}
