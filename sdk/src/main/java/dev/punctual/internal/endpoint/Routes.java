package dev.punctual.internal.endpoint;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Which of a server's connections each connection ID leads to. Any thread may call it. */
final class Routes {
  /** Comparable, so that IDs that a client chose to collide still cost O(log n). */
  private record Key(ByteBuffer id) implements Comparable<Key> {
    @Override
    public int compareTo(Key other) {
      return id.compareTo(other.id);
    }
  }

  private final Map<Key, ServerSide> sides = new ConcurrentHashMap<>();

  /** Returns false if the ID already leads somewhere. */
  boolean add(byte[] id, ServerSide side) {
    return sides.putIfAbsent(new Key(ByteBuffer.wrap(id)), side) == null;
  }

  void remove(byte[] id) {
    sides.remove(new Key(ByteBuffer.wrap(id)));
  }

  @Nullable ServerSide find(byte[] id) {
    return find(id, 0, id.length);
  }

  @Nullable ServerSide find(byte[] bytes, int offset, int length) {
    return sides.get(new Key(ByteBuffer.wrap(bytes, offset, length)));
  }

  int size() {
    return sides.size();
  }
}
