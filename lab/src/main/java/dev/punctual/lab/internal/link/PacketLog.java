package dev.punctual.lab.internal.link;

import dev.punctual.lab.internal.Micros;
import java.util.Arrays;

/** Packets in order of time, to be counted and summed over any span. */
public final class PacketLog {
  private long[] timesMicros = new long[64];

  /** The bytes of all packets before each. */
  private long[] bytesBefore = new long[65];

  private int size;

  PacketLog() {}

  /** Adds a packet. A time before the last counts as the last. */
  void add(long micros, int sizeBytes) {
    if (size == timesMicros.length) {
      if (size >= Traffic.MAX_PACKETS) {
        throw new IllegalStateException("a run records at most " + size + " packets a flow");
      }
      timesMicros = Arrays.copyOf(timesMicros, 2 * size);
      bytesBefore = Arrays.copyOf(bytesBefore, 2 * size + 1);
    }
    timesMicros[size] = size == 0 ? micros : Math.max(micros, timesMicros[size - 1]);
    bytesBefore[size + 1] = bytesBefore[size] + sizeBytes;
    size++;
  }

  public int packets() {
    return size;
  }

  public int packets(double fromSecond, double toSecond) {
    return countBefore(toSecond) - countBefore(fromSecond);
  }

  public long bytes(double fromSecond, double toSecond) {
    return bytesBefore[countBefore(toSecond)] - bytesBefore[countBefore(fromSecond)];
  }

  public double bitsPerSecond(double fromSecond, double toSecond) {
    return 8.0 * bytes(fromSecond, toSecond) / (toSecond - fromSecond);
  }

  long micros(int index) {
    return timesMicros[index];
  }

  int countBefore(double second) {
    long micros = Micros.ofSeconds(second);
    int low = 0;
    int high = size;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (timesMicros[middle] < micros) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
