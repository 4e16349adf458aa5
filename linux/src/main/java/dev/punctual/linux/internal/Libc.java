package dev.punctual.linux.internal;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.net.PortUnreachableException;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The system calls, and the numbers that x86-64 and ARM64 share. Calls on the hot path take
 * addresses as plain numbers, which JNA passes on without converting or allocating.
 */
final class Libc {
  static final int EIO = 5;
  static final int EAGAIN = 11;
  static final int EINVAL = 22;
  static final int EMSGSIZE = 90;
  static final int ENOBUFS = 105;
  static final int ECONNREFUSED = 111;

  static final int NONBLOCK = 0x800;
  static final int CLOEXEC = 0x80000;

  static {
    Native.register(Libc.class, "c");
  }

  private Libc() {}

  static native int socket(int family, int type, int protocol);

  static native int bind(int descriptor, ByteBuffer address, int addressBytes);

  static native int connect(int descriptor, ByteBuffer address, int addressBytes);

  static native int getsockname(int descriptor, ByteBuffer address, int[] addressBytes);

  static native int setsockopt(
      int descriptor, int level, int name, ByteBuffer value, int valueBytes);

  static native int sendmmsg(int descriptor, long messages, int count, int flags);

  static native int recvmmsg(int descriptor, long messages, int count, int flags, long timeout);

  static native int epoll_create1(int flags);

  static native int epoll_ctl(int epoll, int operation, int descriptor, ByteBuffer event);

  static native int epoll_wait(int epoll, long events, int count, int timeoutMillis);

  static native int ppoll(long descriptors, long count, long timeout, long signals);

  static native int eventfd(int initialValue, int flags);

  static native int eventfd_write(int descriptor, long value);

  static native int close(int descriptor);

  private static native String strerror(int errno);

  /** Why this thread's last call failed. */
  static int errno() {
    return Native.getLastError();
  }

  /** Passes a call's result on, unless it stands for failure. */
  static int check(int result) throws IOException {
    if (result < 0) {
      throw exception(errno());
    }
    return result;
  }

  static IOException exception(int errno) {
    return errno == ECONNREFUSED
        ? new PortUnreachableException()
        : new SocketException(strerror(errno));
  }

  /** Zeroed memory for the kernel's structures. It lasts only while the buffer is reachable. */
  static ByteBuffer allocate(int sizeBytes) {
    return ByteBuffer.allocateDirect(sizeBytes).order(ByteOrder.nativeOrder());
  }

  static long addressOf(ByteBuffer memory) {
    return Pointer.nativeValue(Native.getDirectBufferPointer(memory));
  }
}
