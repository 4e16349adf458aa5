package dev.punctual.lab.internal.link;

import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * One queue under CoDel (RFC 8289), which drops or marks at the head while packets keep waiting.
 */
final class Codel {
  private static final long TARGET_MICROS = 5_000;
  private static final long INTERVAL_MICROS = 100_000;
  private static final long NOT_ABOVE = -1;

  private final ArrayDeque<Transit> packets = new ArrayDeque<>();
  private final int mtuBytes;
  private final boolean marks;
  private long bytes;
  private long aboveSinceMicros = NOT_ABOVE;
  private boolean signalling;
  private long nextSignalMicros;
  private int signals;
  private int signalsAtOnset;

  Codel(int mtuBytes, boolean marks) {
    this.marks = marks;
    this.mtuBytes = mtuBytes;
  }

  long bytes() {
    return bytes;
  }

  void add(Transit packet) {
    packets.add(packet);
    bytes += packet.sizeBytes();
  }

  Transit removeOldest() {
    Transit packet = packets.remove();
    bytes -= packet.sizeBytes();
    return packet;
  }

  /** The next packet to send, once those that CoDel picks and cannot mark are dropped. */
  @Nullable Transit poll(long nowMicros) {
    while (!packets.isEmpty()) {
      Transit packet = removeOldest();
      if (!signalsWith(packet, nowMicros) || (marks && packet.mark())) {
        return packet;
      }
      packet.drop(nowMicros);
    }
    return null;
  }

  /** Whether this packet is to tell its sender of congestion. */
  private boolean signalsWith(Transit packet, long nowMicros) {
    if (nowMicros - packet.sentMicros() < TARGET_MICROS || bytes <= mtuBytes) {
      aboveSinceMicros = NOT_ABOVE;
      signalling = false;
      return false;
    }
    if (aboveSinceMicros == NOT_ABOVE) {
      aboveSinceMicros = nowMicros;
    }
    if (nowMicros < (signalling ? nextSignalMicros : aboveSinceMicros + INTERVAL_MICROS)) {
      return false;
    }
    if (signalling) {
      signals++;
    } else {
      // A queue that is soon back resumes near the pace that last controlled it.
      boolean recent = nowMicros - nextSignalMicros < 16 * INTERVAL_MICROS;
      signals = recent ? Math.max(1, signals - signalsAtOnset) : 1;
      signalsAtOnset = signals;
      nextSignalMicros = nowMicros;
      signalling = true;
    }
    nextSignalMicros += (long) (INTERVAL_MICROS / Math.sqrt(signals));
    return true;
  }
}
