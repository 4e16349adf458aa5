package dev.punctual.benchmarks.internal.kernel;

import com.sun.jna.LastErrorException;
import com.sun.jna.Native;
import java.nio.ByteBuffer;

/** The system calls that Java lacks, on 64-bit Linux. */
final class Libc {
  static {
    Native.register(Libc.class, "c");
  }

  private Libc() {}

  static native int unshare(int flags) throws LastErrorException;

  static native int open(String path, int flags) throws LastErrorException;

  static native int ioctl(int descriptor, long request, byte[] argument) throws LastErrorException;

  static native int poll(int[] requests, long count, int timeoutMillis);

  static native long read(int descriptor, ByteBuffer into, long sizeBytes);

  static native long write(int descriptor, byte[] bytes, long sizeBytes);

  static native int close(int descriptor);
}
