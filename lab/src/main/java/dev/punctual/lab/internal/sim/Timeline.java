package dev.punctual.lab.internal.sim;

import java.util.ArrayDeque;
import java.util.Arrays;

/** Virtual time: a heap of actions. Those due at the same time run in the order they were added. */
public final class Timeline {
  private long[] timesMicros = new long[256];
  private long[] serials = new long[256];
  private Runnable[] actions = new Runnable[256];
  private int size;
  private long nextSerial;
  private long nowMicros;

  public long nowMicros() {
    return nowMicros;
  }

  /** When the next action is due; {@link Long#MAX_VALUE} if there is none. */
  public long nextMicros() {
    return size == 0 ? Long.MAX_VALUE : timesMicros[0];
  }

  /** Adds an action. One in the past runs now. */
  public void at(long micros, Runnable action) {
    insert(Math.max(micros, nowMicros), nextSerial++, action);
  }

  /**
   * Actions that are mostly added in order of time, such as the arrivals of a flow's packets. Only
   * the first waits in the heap, which stays small however many are under way.
   */
  final class Convoy implements Runnable {
    private record Entry(long micros, long serial, Runnable action) {}

    private final ArrayDeque<Entry> entries = new ArrayDeque<>();

    void at(long micros, Runnable action) {
      Entry entry = new Entry(Math.max(micros, nowMicros), nextSerial++, action);
      if (entries.isEmpty()) {
        entries.add(entry);
        insert(entry.micros(), entry.serial(), this);
      } else if (entry.micros() >= entries.getLast().micros()) {
        entries.add(entry);
      } else {
        insert(entry.micros(), entry.serial(), action);
      }
    }

    @Override
    public void run() {
      Runnable action = entries.remove().action();
      Entry next = entries.peek();
      if (next != null) {
        insert(next.micros(), next.serial(), this);
      }
      action.run();
    }
  }

  private void insert(long dueMicros, long serial, Runnable action) {
    if (size == actions.length) {
      timesMicros = Arrays.copyOf(timesMicros, 2 * size);
      serials = Arrays.copyOf(serials, 2 * size);
      actions = Arrays.copyOf(actions, 2 * size);
    }
    int slot = size++;
    while (slot > 0 && !before((slot - 1) / 2, dueMicros, serial)) {
      move((slot - 1) / 2, slot);
      slot = (slot - 1) / 2;
    }
    timesMicros[slot] = dueMicros;
    serials[slot] = serial;
    actions[slot] = action;
  }

  /** Runs the next action due before {@code endMicros}, or moves there and returns false. */
  public boolean step(long endMicros) {
    if (size == 0 || timesMicros[0] >= endMicros) {
      nowMicros = Math.max(nowMicros, endMicros);
      return false;
    }
    nowMicros = timesMicros[0];
    Runnable action = actions[0];
    removeFirst();
    action.run();
    return true;
  }

  private void removeFirst() {
    int last = --size;
    int slot = 0;
    for (int child = 1; child < size; child = 2 * slot + 1) {
      if (child + 1 < size && before(child + 1, child)) {
        child++;
      }
      if (!before(child, last)) {
        break;
      }
      move(child, slot);
      slot = child;
    }
    move(last, slot);
  }

  private boolean before(int a, int b) {
    return before(a, timesMicros[b], serials[b]);
  }

  private boolean before(int slot, long micros, long serial) {
    return timesMicros[slot] != micros ? timesMicros[slot] < micros : serials[slot] < serial;
  }

  private void move(int from, int to) {
    timesMicros[to] = timesMicros[from];
    serials[to] = serials[from];
    actions[to] = actions[from];
  }
}
