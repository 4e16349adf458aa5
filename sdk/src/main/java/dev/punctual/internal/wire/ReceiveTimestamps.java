package dev.punctual.internal.wire;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.FRAME_ENCODING_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The Receive Timestamps field of the receive-ts drafts: packets in order of arrival, the latest
 * first, with times in microseconds from the receiver's basis.
 */
public final class ReceiveTimestamps {
  // packet number, time, packet number, time ...
  private long[] entries = new long[2];
  private int size;

  public int size() {
    return size;
  }

  public long packetNumber(int entry) {
    return entries[2 * entry];
  }

  public long micros(int entry) {
    return entries[2 * entry + 1];
  }

  public void clear() {
    size = 0;
  }

  /** Adds a packet that arrived no later than all those before it in the list. */
  public void add(long packetNumber, long micros) {
    if (2 * size == entries.length) {
      entries = Arrays.copyOf(entries, 2 * entries.length);
    }
    entries[2 * size] = packetNumber;
    entries[2 * size + 1] = micros;
    size++;
  }

  /** Drops the oldest entries until the field takes at most this many bytes, or has none left. */
  public void truncate(int roomBytes, long largestAcked, int exponent) {
    // Counts are at most 128, so two bytes hold one.
    int usedBytes = 2;
    for (int entry = 0; entry < size; entry++) {
      usedBytes += Varint.size(delta(entry, exponent));
      if (startsRange(entry)) {
        usedBytes += Varint.size(largestAcked - packetNumber(entry)) + 2;
      }
      if (usedBytes > roomBytes) {
        size = entry;
      }
    }
  }

  void write(ByteBuffer out, long largestAcked, int exponent, int uncounted) {
    int ranges = 0;
    for (int entry = 0; entry < size; entry++) {
      ranges += startsRange(entry) ? 1 : 0;
    }
    Varint.write(out, ranges);
    for (int entry = 0; entry < size; entry++) {
      if (startsRange(entry)) {
        Varint.write(out, largestAcked - packetNumber(entry));
        Varint.write(out, rangeLength(entry) - uncounted);
      }
      Varint.write(out, delta(entry, exponent));
    }
  }

  void read(ByteBuffer in, long largestAcked, int exponent, int uncounted)
      throws ProtocolViolation {
    long ticks = 0;
    for (long ranges = Varint.read(in); ranges > 0; ranges--) {
      long packetNumber = largestAcked - Varint.read(in);
      long count = Varint.read(in) + uncounted;
      if (size + count > Negotiation.MAX_TIMESTAMPS_PER_ACK) {
        throw new ProtocolViolation(PROTOCOL_VIOLATION, "an ACK has more timestamps than agreed");
      }
      for (; count > 0; count--, packetNumber--) {
        ticks = size == 0 ? Varint.read(in) : ticks - Varint.read(in);
        if (packetNumber < 0 || ticks < 0 || ticks > Varint.MAX >> exponent) {
          throw new ProtocolViolation(FRAME_ENCODING_ERROR, "a receive timestamp is out of range");
        }
        add(packetNumber, ticks << exponent);
      }
    }
  }

  private boolean startsRange(int entry) {
    return entry == 0 || packetNumber(entry) != packetNumber(entry - 1) - 1;
  }

  private int rangeLength(int first) {
    int end = first + 1;
    while (end < size && !startsRange(end)) {
      end++;
    }
    return end - first;
  }

  /** Times are scaled before they are subtracted, so that rounding errors do not add up. */
  private long delta(int entry, int exponent) {
    long ticks = micros(entry) >> exponent;
    return entry == 0 ? ticks : (micros(entry - 1) >> exponent) - ticks;
  }
}
