package dev.punctual.fuzz.internal;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;

/** Heap allocated and processor time taken. */
record Cost(long bytes, long nanos) {
  static final Cost NONE = new Cost(0, 0);

  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  /** What a task costs this thread. */
  static Cost of(Runnable task) {
    long bytes = THREADS.getCurrentThreadAllocatedBytes();
    long nanos = THREADS.getCurrentThreadCpuTime();
    task.run();
    return new Cost(
        THREADS.getCurrentThreadAllocatedBytes() - bytes,
        THREADS.getCurrentThreadCpuTime() - nanos);
  }

  Cost plus(long times, Cost each) {
    return new Cost(bytes + times * each.bytes, nanos + times * each.nanos);
  }

  boolean isWithin(Cost bound) {
    return bytes <= bound.bytes && nanos <= bound.nanos;
  }
}
