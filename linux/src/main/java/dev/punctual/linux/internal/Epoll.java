package dev.punctual.linux.internal;

import com.sun.jna.Platform;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Tells which sockets have something to read, and lets one thread sleep until one has. */
final class Epoll implements AutoCloseable {
  private static final int MAX_EVENTS = 64;
  private static final int ADD = 1;
  private static final int REMOVE = 2;
  private static final int READABLE = 1;
  private static final int EDGE_TRIGGERED = 1 << 31;

  // struct epoll_event is packed on x86-64 alone.
  private static final int EVENT_BYTES = Platform.isIntel() ? 12 : 16;
  private static final int EVENT_DATA = EVENT_BYTES - Long.BYTES;

  // What ppoll takes: struct pollfd, and then struct timespec.
  private static final int WANTED = 4;
  private static final int SECONDS = 8;
  private static final int NANOS = 16;
  private static final int SLEEP_BYTES = 24;

  private final ByteBuffer events = Libc.allocate(MAX_EVENTS * EVENT_BYTES);
  private final long eventsAddress = Libc.addressOf(events);
  private final ByteBuffer sleep = Libc.allocate(SLEEP_BYTES);
  private final long sleepAddress = Libc.addressOf(sleep);
  private final int epoll;
  private int bell = -1;

  Epoll() throws IOException {
    epoll = Libc.check(Libc.epoll_create1(Libc.CLOEXEC));
    try {
      bell = Libc.check(Libc.eventfd(0, Libc.CLOEXEC | Libc.NONBLOCK));
      // Each ring is then one event, and the counter never needs reading.
      Libc.check(control(ADD, bell, READABLE | EDGE_TRIGGERED));
    } catch (IOException e) {
      close();
      throw e;
    }
    sleep.putInt(0, epoll).putShort(WANTED, (short) READABLE);
  }

  void add(int descriptor) throws IOException {
    Libc.check(control(ADD, descriptor, READABLE));
  }

  /** Closing would not do while a child process that is being started still holds a copy. */
  void remove(int descriptor) {
    control(REMOVE, descriptor, 0);
  }

  /** Returns how many descriptors are {@link #ready} now. Not all of them need be sockets. */
  int collect() {
    return Libc.epoll_wait(epoll, eventsAddress, MAX_EVENTS, 0);
  }

  int ready(int index) {
    return events.getInt(index * EVENT_BYTES + EVENT_DATA);
  }

  /** Sleeps in {@code ppoll}, since {@code epoll_wait} counts in whole milliseconds. */
  void await(long waitMicros) {
    sleep.putLong(SECONDS, waitMicros / 1_000_000).putLong(NANOS, waitMicros % 1_000_000 * 1000);
    Libc.ppoll(sleepAddress, 1, sleepAddress + SECONDS, 0);
  }

  /** Any thread may call this. The lock keeps it from writing to a number that was used again. */
  synchronized void wake() {
    if (bell >= 0) {
      Libc.eventfd_write(bell, 1);
    }
  }

  @Override
  public synchronized void close() {
    Libc.close(epoll);
    if (bell >= 0) {
      Libc.close(bell);
      bell = -1;
    }
  }

  private int control(int operation, int descriptor, int wanted) {
    ByteBuffer event = Libc.allocate(EVENT_BYTES).putInt(0, wanted).putInt(EVENT_DATA, descriptor);
    return Libc.epoll_ctl(epoll, operation, descriptor, event);
  }
}
