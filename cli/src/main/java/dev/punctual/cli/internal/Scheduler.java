package dev.punctual.cli.internal;

import dev.punctual.dtp.SchedulingPolicies;
import dev.punctual.dtp.SchedulingPolicy;

/** The scheduling policies, by their names on the command line. */
public enum Scheduler {
  DEFAULT,
  BLEND,
  PRIORITY,
  DEADLINE,
  FIFO;

  /** A new policy, for one connection. */
  public SchedulingPolicy newPolicy() {
    return switch (this) {
      case DEFAULT -> SchedulingPolicies.mostValueOnTime();
      case BLEND -> SchedulingPolicies.priorityUrgencyBlend();
      case PRIORITY -> SchedulingPolicies.strictPriority();
      case DEADLINE -> SchedulingPolicies.earliestDeadline();
      case FIFO -> SchedulingPolicies.firstInFirstOut();
    };
  }
}
