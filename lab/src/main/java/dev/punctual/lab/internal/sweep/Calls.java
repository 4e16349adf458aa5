package dev.punctual.lab.internal.sweep;

import java.util.ArrayList;
import java.util.List;

/** When our flows start and leave. The first always stays. */
public final class Calls {
  /**
   * One of our flows.
   *
   * @param leaveSecond infinite if it stays
   */
  public record Call(double startSecond, double leaveSecond) {
    public boolean stays() {
      return Double.isInfinite(leaveSecond);
    }
  }

  private final List<Call> all = new ArrayList<>();
  private final boolean apart;

  Calls(Dice dice) {
    int count = dice.count(20);
    apart = count > 1 && dice.chance(0.5);
    boolean someLeave = dice.chance(0.3);
    for (int i = 0; i < count; i++) {
      // Even flows that start together do not have their frames at the same instant.
      double start = dice.uniform(0, apart && i > 0 ? 8 : 1 / 30.0);
      boolean leaves = someLeave && i > 0 && dice.chance(0.5);
      double leave = leaves ? Math.max(start + 2, dice.changeSecond()) : Double.POSITIVE_INFINITY;
      all.add(new Call(start, leave));
    }
  }

  public List<Call> all() {
    return List.copyOf(all);
  }

  public int staying() {
    return (int) all.stream().filter(Call::stays).count();
  }

  double lastChangeSecond() {
    return all.stream()
        .mapToDouble(call -> call.stays() ? call.startSecond() : call.leaveSecond())
        .max()
        .orElseThrow();
  }

  @Override
  public String toString() {
    int leaving = all.size() - staying();
    return all.size()
        + (all.size() == 1 ? " flow" : apart ? " flows apart" : " flows together")
        + (leaving == 0 ? "" : " (" + leaving + " leaving)");
  }
}
