package dev.punctual.desktop.internal.play;

import com.sun.jna.Function;
import com.sun.jna.Memory;
import com.sun.jna.Platform;

/**
 * Lets network threads interrupt an encoder. Linux leaves a thread that wakes behind a busy one
 * until the next tick, up to 4 ms, unless the busy one has the longer time slice (since 6.12).
 */
public final class TimeSlice {
  private static final long LONG_SLICE_NANOS = 20_000_000;

  // The system calls sched_setattr and sched_getattr, and their struct sched_attr.
  private static final long SET_ATTRIBUTES = Platform.isIntel() ? 314 : 274;
  private static final long GET_ATTRIBUTES = SET_ATTRIBUTES + 1;
  private static final long ATTRIBUTES_BYTES = 48;
  private static final int SLICE_OFFSET = 24;
  private static final long THIS_THREAD = 0;

  private TimeSlice() {}

  /**
   * Gives the calling thread long slices, where the system has such a setting. Its priority and its
   * share of the processor stay as they were.
   */
  public static void lengthen() {
    if (!Platform.isLinux() || !Platform.is64Bit() || !(Platform.isIntel() || Platform.isARM())) {
      return;
    }
    Function syscall = Function.getFunction(Platform.C_LIBRARY_NAME, "syscall");
    try (Memory attributes = new Memory(ATTRIBUTES_BYTES)) {
      Object[] get = {GET_ATTRIBUTES, THIS_THREAD, attributes, ATTRIBUTES_BYTES, 0L};
      if (syscall.invokeLong(get) == 0) {
        attributes.setLong(SLICE_OFFSET, LONG_SLICE_NANOS);
        // A refusal costs only latency.
        syscall.invokeLong(new Object[] {SET_ATTRIBUTES, THIS_THREAD, attributes, 0L});
      }
    }
  }
}
