package dev.punctual.internal.engine.recovery;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The records of recent packets, by number: a ring that grows only as far as it must. */
public final class SentPackets {
  /** The most packet numbers from the oldest in flight to the newest. */
  static final int MAX_SPAN = 16_384;

  /** Room beyond that for ACKs, which go out however much is in flight. */
  private static final int MAX_RECORDS = 2 * MAX_SPAN;

  /** The peer decides how many bare ACKs we send and when it confirms them, so they earn little. */
  private static final int MAX_RECORDS_FOR_ACKS = 512;

  private @Nullable SentPacket[] ring = new SentPacket[8];
  private long nextNumber;
  private long pathStartMicros = Long.MIN_VALUE;

  long nextNumber() {
    return nextNumber;
  }

  long oldestNumber() {
    return Math.max(0, nextNumber - ring.length);
  }

  /** The record of a packet that was sent, or null if it has been reused. */
  public @Nullable SentPacket get(long number) {
    SentPacket packet = ring[slot(number)];
    return packet != null && packet.number == number && packet.state != SentPacket.State.UNSENT
        ? packet
        : null;
  }

  /** As {@link #get}, but null for a packet that says nothing of the present path. */
  public @Nullable SentPacket getOnThisPath(long number) {
    SentPacket packet = get(number);
    return packet != null && isOnThisPath(packet.sentMicros) ? packet : null;
  }

  public boolean isOnThisPath(long sentMicros) {
    return sentMicros >= pathStartMicros;
  }

  public void onPathChanged(long nowMicros) {
    pathStartMicros = nowMicros;
  }

  /**
   * The record that the next packet will take. At the ring's limit, it may still be in flight.
   *
   * @param keepSinceMicros unacknowledged packets sent after this are kept even if not in flight
   */
  SentPacket nextRecord(long keepSinceMicros) {
    SentPacket old = ring[slot(nextNumber)];
    if (old != null
        && ring.length < (old.ackEliciting ? MAX_RECORDS : MAX_RECORDS_FOR_ACKS)
        && old.isAwaited(keepSinceMicros)) {
      grow();
    }
    if (ring[slot(nextNumber)] == null) {
      ring[slot(nextNumber)] = new SentPacket();
    }
    return Objects.requireNonNull(ring[slot(nextNumber)]);
  }

  public void add(SentPacket packet) {
    packet.state = SentPacket.State.UNACKED;
    nextNumber++;
  }

  private void grow() {
    @Nullable SentPacket[] old = ring;
    ring = new SentPacket[2 * old.length];
    for (SentPacket packet : old) {
      if (packet != null) {
        ring[slot(packet.number)] = packet;
      }
    }
  }

  private int slot(long number) {
    return (int) number & (ring.length - 1);
  }
}
