package dev.punctual.dtp.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Per-block records by ID. Some removed records are reused. Its owner bounds their number. */
public final class BlockTable<T> {
  /** Records kept for reuse, beyond one for each that is in use. */
  private static final int SPARE_RECORDS = 64;

  // The first `size` are in use; the rest wait to be reused.
  private final ArrayList<T> records = new ArrayList<>();
  private final LongIntMap positions = new LongIntMap();
  private final Supplier<T> newRecord;
  private final ToLongFunction<T> idOf;
  private int size;

  public BlockTable(Supplier<T> newRecord, ToLongFunction<T> idOf) {
    this.newRecord = newRecord;
    this.idOf = idOf;
  }

  public int size() {
    return size;
  }

  /** One of the records, while the table is not empty. */
  public T any() {
    return records.get(0);
  }

  public @Nullable T get(long id) {
    int position = positions.get(id);
    return position == LongIntMap.ABSENT ? null : records.get(position);
  }

  /** Returns a record for a new ID. The caller resets it, and gives it that ID. */
  public T add(long id) {
    if (size == records.size()) {
      records.add(newRecord.get());
    }
    positions.put(id, size);
    return records.get(size++);
  }

  public void remove(long id) {
    int position = positions.remove(id);
    if (position < --size) {
      Collections.swap(records, position, size);
      positions.put(idOf.applyAsLong(records.get(position)), position);
    }
    while (records.size() > 2 * size + SPARE_RECORDS) {
      records.remove(records.size() - 1);
      if (Integer.bitCount(records.size()) == 1) {
        records.trimToSize();
      }
    }
  }
}
