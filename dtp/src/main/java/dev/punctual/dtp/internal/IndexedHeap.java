package dev.punctual.dtp.internal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A binary min-heap that removes any element in O(log n), which {@code PriorityQueue} cannot, and
 * allocates only to grow. Its owner bounds the number of elements.
 */
public final class IndexedHeap<T> {
  /** Up to this many are searched, which touches less memory than keeping their positions. */
  private static final int MOST_UNINDEXED = 32;

  private final ArrayList<T> elements = new ArrayList<>();
  private final LongIntMap positions = new LongIntMap();
  private final ToLongFunction<T> idOf;
  private final Comparator<T> order;
  private boolean indexed;

  /** Makes a heap of elements with unique IDs, whose order does not change while they are in it. */
  public IndexedHeap(ToLongFunction<T> idOf, Comparator<T> order) {
    this.idOf = idOf;
    this.order = order;
  }

  public int size() {
    return elements.size();
  }

  /** The least element, or null. */
  public @Nullable T peek() {
    return elements.isEmpty() ? null : elements.get(0);
  }

  /** Adds an element that is not in the heap. */
  public void add(T element) {
    if (!indexed && elements.size() == MOST_UNINDEXED) {
      indexed = true;
      for (int position = 0; position < MOST_UNINDEXED; position++) {
        place(elements.get(position), position);
      }
    }
    elements.add(element);
    settle(element, elements.size() - 1);
  }

  /** Removes an element. Returns false if it was not in the heap. */
  public boolean remove(T element) {
    int position = indexed ? positions.remove(idOf.applyAsLong(element)) : search(element);
    if (position == LongIntMap.ABSENT) {
      return false;
    }
    T last = elements.remove(elements.size() - 1);
    if (position < elements.size()) {
      settle(last, position);
    }
    indexed &= !elements.isEmpty();
    return true;
  }

  private int search(T element) {
    for (int position = 0; position < elements.size(); position++) {
      if (element.equals(elements.get(position))) {
        return position;
      }
    }
    return LongIntMap.ABSENT;
  }

  private void settle(T element, int hole) {
    while (hole > 0 && order.compare(element, elements.get((hole - 1) / 2)) < 0) {
      place(elements.get((hole - 1) / 2), hole);
      hole = (hole - 1) / 2;
    }
    for (int child = 2 * hole + 1; child < elements.size(); child = 2 * hole + 1) {
      if (child + 1 < elements.size()
          && order.compare(elements.get(child + 1), elements.get(child)) < 0) {
        child++;
      }
      if (order.compare(elements.get(child), element) >= 0) {
        break;
      }
      place(elements.get(child), hole);
      hole = child;
    }
    place(element, hole);
  }

  private void place(T element, int position) {
    elements.set(position, element);
    if (indexed) {
      positions.put(idOf.applyAsLong(element), position);
    }
  }
}
