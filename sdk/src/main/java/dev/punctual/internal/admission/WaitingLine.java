package dev.punctual.internal.admission;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Datagrams that wait for a decision. Sources take turns, and none may hold more than is still
 * free, so a busy source delays and displaces only itself.
 */
final class WaitingLine<T> {
  static final int MAX_BYTES = 2 << 20;

  private record Waiting<T>(T item, int sizeBytes) {}

  private static final class Lane<T> {
    final Source source;
    final ArrayDeque<Waiting<T>> waiting = new ArrayDeque<>(1);
    int bytes;

    Lane(Source source) {
      this.source = source;
    }
  }

  private final Map<Source, Lane<T>> lanes = new HashMap<>();
  private final ArrayDeque<Lane<T>> turns = new ArrayDeque<>();
  private int freeBytes = MAX_BYTES;

  boolean hasRoom(Source source, int sizeBytes) {
    Lane<T> lane = lanes.get(source);
    return (lane == null ? 0 : lane.bytes) + sizeBytes <= freeBytes;
  }

  /** Adds an item for which there is room. */
  void add(Source source, T item, int sizeBytes) {
    Lane<T> lane = lanes.computeIfAbsent(source, Lane::new);
    if (lane.waiting.isEmpty()) {
      turns.add(lane);
    }
    lane.waiting.add(new Waiting<>(item, sizeBytes));
    lane.bytes += sizeBytes;
    freeBytes -= sizeBytes;
  }

  @Nullable T peek() {
    Lane<T> lane = turns.peek();
    return lane == null ? null : lane.waiting.element().item();
  }

  @Nullable T poll() {
    Lane<T> lane = turns.poll();
    if (lane == null) {
      return null;
    }
    Waiting<T> first = lane.waiting.remove();
    lane.bytes -= first.sizeBytes();
    freeBytes += first.sizeBytes();
    if (lane.waiting.isEmpty()) {
      lanes.remove(lane.source);
    } else {
      turns.add(lane);
    }
    return first.item();
  }
}
