package dev.punctual.internal.engine.report;

import dev.punctual.Counter;
import dev.punctual.internal.engine.EngineObserver;
import dev.punctual.internal.engine.path.PathState;
import dev.punctual.internal.engine.recovery.SentPacket;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Counts packets, and shows them to the observer if there is one. */
public final class PacketReporter {
  private final Counters counters;
  private @Nullable EngineObserver observer;

  public PacketReporter(Counters counters) {
    this.counters = counters;
  }

  public void observe(EngineObserver observer) {
    this.observer = observer;
  }

  public void onReceived(
      long pathId, long packetNumber, ByteBuffer frames, int overheadBytes, long arrivalMicros) {
    counters.add(Counter.PACKETS_RECEIVED, 1);
    if (observer != null) {
      int wireBytes = frames.remaining() + overheadBytes;
      observer.onPacketReceived(pathId, packetNumber, frames.duplicate(), wireBytes, arrivalMicros);
    }
  }

  /** The packet's frames reach from {@code start} to the buffer's position. */
  public void onSent(SentPacket packet, ByteBuffer out, int start) {
    counters.add(Counter.PACKETS_SENT, 1);
    counters.add(Counter.WIRE_BYTES_SENT, packet.wireBytes);
    if (packet.padding) {
      counters.add(Counter.PADDING_BYTES, packet.wireBytes);
    }
    if (observer != null) {
      ByteBuffer frames = out.duplicate().flip().position(start);
      observer.onPacketSent(
          packet.frames.pathId, packet.number, frames, packet.wireBytes, packet.sentMicros);
    }
  }

  public void onAckSent() {
    counters.add(Counter.ACKS_SENT, 1);
  }

  public void onLost(SentPacket packet, long nowMicros) {
    if (packet.isCongestionControlled()) {
      counters.add(Counter.PACKETS_LOST, 1);
    }
    if (observer != null) {
      observer.onPacketLost(packet.frames.pathId, packet.number, nowMicros);
    }
  }

  public void onMarked(long packets) {
    counters.add(Counter.PACKETS_MARKED, packets);
  }

  public void onFeedback(PathState path, long inFlightBytes, long nowMicros) {
    if (observer != null) {
      observer.onFeedback(path.id, path.controller(), path.roundTrip, inFlightBytes, nowMicros);
    }
  }
}
