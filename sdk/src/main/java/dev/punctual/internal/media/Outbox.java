package dev.punctual.internal.media;

import dev.punctual.Connection;
import dev.punctual.Delivery;
import dev.punctual.SendResult;
import dev.punctual.internal.media.Message.Command;
import dev.punctual.internal.media.Message.Control;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Sends commands and data messages, and offers them again when the connection refuses them.
 *
 * <p>A message keeps its room until it and all before it have arrived. That window is what bounds
 * the memory in which the peer puts them back in order.
 */
final class Outbox {
  static final int WINDOW_MESSAGES = 4096;
  static final int WINDOW_BYTES = 4 << 20;

  private static final long RETRY_MICROS = 5_000;

  private static final class Entry {
    final int sizeBytes;
    final Delivery delivery;
    final Runnable whenDelivered;
    boolean delivered;

    Entry(int sizeBytes, Delivery delivery, Runnable whenDelivered) {
      this.sizeBytes = sizeBytes;
      this.delivery = delivery;
      this.whenDelivered = whenDelivered;
    }
  }

  private record Unsent(Entry entry, ByteBuffer block) {}

  private final ArrayDeque<Entry> window = new ArrayDeque<>();
  private final ArrayDeque<Unsent> unsent = new ArrayDeque<>();
  private final Map<Long, Entry> byBlockId = new HashMap<>();
  private @Nullable Connection connection;
  private long windowBytes;
  private long unsentBytes;
  private long nextCommand;
  private long retryAtMicros = AlarmClock.NEVER;
  private boolean failed;

  void open(Connection opened, long nowMicros) {
    connection = opened;
    flush(nowMicros);
  }

  /** Takes a data message if the window has room. */
  boolean offer(ByteBuffer block, Delivery delivery, Runnable whenDelivered, long nowMicros) {
    if (window.size() >= WINDOW_MESSAGES || windowBytes + block.remaining() > WINDOW_BYTES) {
      return false;
    }
    add(block, delivery, whenDelivered, nowMicros);
    return true;
  }

  /** Takes a command. Commands cannot wait for room, so they have a second window's worth. */
  void send(Command command, long nowMicros) {
    send(command, () -> {}, nowMicros);
  }

  void send(Command command, Runnable whenDelivered, long nowMicros) {
    ByteBuffer block = MediaWire.encode(new Control(nextCommand++, command));
    if (window.size() >= 2 * WINDOW_MESSAGES
        || windowBytes + block.remaining() > 2 * WINDOW_BYTES) {
      failed = true;
    } else {
      add(block, Delivery.reliable(), whenDelivered, nowMicros);
    }
  }

  private void add(ByteBuffer block, Delivery delivery, Runnable whenDelivered, long nowMicros) {
    Entry entry = new Entry(block.remaining(), delivery, whenDelivered);
    window.add(entry);
    windowBytes += entry.sizeBytes;
    unsentBytes += entry.sizeBytes;
    unsent.add(new Unsent(entry, block));
    flush(nowMicros);
  }

  void flush(long nowMicros) {
    retryAtMicros = AlarmClock.NEVER;
    while (connection != null && !failed && !unsent.isEmpty()) {
      Unsent next = unsent.element();
      if (next.entry.sizeBytes > connection.maxBlockBytes()) {
        failed = true;
        return;
      }
      SendResult result = connection.send(next.block, next.entry.delivery);
      if (!result.accepted()) {
        retryAtMicros = nowMicros + RETRY_MICROS;
        return;
      }
      unsentBytes -= next.entry.sizeBytes;
      byBlockId.put(result.blockId(), unsent.remove().entry);
    }
  }

  void onDelivered(long blockId) {
    Entry entry = byBlockId.remove(blockId);
    if (entry == null) {
      return;
    }
    entry.delivered = true;
    entry.whenDelivered.run();
    while (!window.isEmpty() && window.element().delivered) {
      windowBytes -= window.remove().sizeBytes;
    }
  }

  void onDropped(long blockId) {
    failed |= byBlockId.remove(blockId) != null;
  }

  /** True once a message can never arrive, which leaves the peer waiting for it for ever. */
  boolean hasFailed() {
    return failed;
  }

  /** The messages that the connection has refused so far, and so does not count. */
  long unsentBytes() {
    return unsentBytes;
  }

  boolean isEmpty() {
    return window.isEmpty();
  }

  long wakeAtMicros() {
    return retryAtMicros;
  }
}
