package dev.punctual.dtp.internal;

import java.util.Arrays;

/** A hash map from non-negative longs to ints that does not box. Its owner bounds the size. */
public final class LongIntMap {
  /** The value of a key that is not in the map. */
  public static final int ABSENT = -1;

  private static final long FREE = -1;

  /** Arrays longer than this shrink again with the map. */
  private static final int KEPT_SLOTS = 512;

  private long[] keys = {FREE, FREE, FREE, FREE};
  private int[] values = new int[keys.length];
  private int size;

  public int size() {
    return size;
  }

  public int get(long key) {
    int slot = find(key);
    return keys[slot] == FREE ? ABSENT : values[slot];
  }

  public void put(long key, int value) {
    int slot = find(key);
    values[slot] = value;
    if (keys[slot] == FREE) {
      keys[slot] = key;
      if (++size * 2 > keys.length) {
        resize(keys.length * 2);
      }
    }
  }

  /** Removes a key and returns its value. */
  public int remove(long key) {
    int hole = find(key);
    if (keys[hole] == FREE) {
      return ABSENT;
    }
    int value = values[hole];
    int mask = keys.length - 1;
    // Pull later keys back over the hole, so that no search stops short of them.
    for (int slot = (hole + 1) & mask; keys[slot] != FREE; slot = (slot + 1) & mask) {
      if (((slot - home(keys[slot])) & mask) >= ((slot - hole) & mask)) {
        keys[hole] = keys[slot];
        values[hole] = values[slot];
        hole = slot;
      }
    }
    keys[hole] = FREE;
    if (--size < keys.length / 16 && keys.length > KEPT_SLOTS) {
      resize(keys.length / 2);
    }
    return value;
  }

  private int home(long key) {
    return (int) ((key * 0x9e37_79b9_7f4a_7c15L) >>> Long.numberOfLeadingZeros(keys.length - 1L));
  }

  private int find(long key) {
    int slot = home(key);
    while (keys[slot] != key && keys[slot] != FREE) {
      slot = (slot + 1) & (keys.length - 1);
    }
    return slot;
  }

  private void resize(int slots) {
    long[] oldKeys = keys;
    int[] oldValues = values;
    keys = new long[slots];
    values = new int[keys.length];
    Arrays.fill(keys, FREE);
    size = 0;
    for (int slot = 0; slot < oldKeys.length; slot++) {
      if (oldKeys[slot] != FREE) {
        put(oldKeys[slot], oldValues[slot]);
      }
    }
  }
}
