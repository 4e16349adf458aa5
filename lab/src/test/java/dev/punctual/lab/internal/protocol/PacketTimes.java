package dev.punctual.lab.internal.protocol;

import dev.punctual.gcc.CongestionController;
import dev.punctual.internal.engine.EngineObserver;
import dev.punctual.internal.engine.recovery.RoundTrip;
import dev.punctual.lab.internal.sim.Endpoint;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** When one end's packets left and the other end's arrived, in virtual time. */
final class PacketTimes implements EngineObserver {
  record Passage(long packetNumber, long micros, int wireBytes) {}

  final List<Passage> sent = new ArrayList<>();
  final List<Passage> received = new ArrayList<>();
  private final Endpoint end;

  private PacketTimes(Endpoint end) {
    this.end = end;
  }

  /** Call it before the end sends anything, so that a packet's number is its index in the list. */
  static PacketTimes of(Endpoint end) {
    PacketTimes times = new PacketTimes(end);
    end.engine().observe(times);
    return times;
  }

  long sentMicros(long packetNumber) {
    return sent.get(Math.toIntExact(packetNumber)).micros();
  }

  @Override
  public void onPacketSent(
      long pathId, long packetNumber, ByteBuffer frames, int wireBytes, long nowMicros) {
    sent.add(new Passage(packetNumber, end.nowMicros(), wireBytes));
  }

  @Override
  public void onPacketReceived(
      long pathId, long packetNumber, ByteBuffer frames, int wireBytes, long micros) {
    received.add(new Passage(packetNumber, end.nowMicros(), wireBytes));
  }

  @Override
  public void onPacketLost(long pathId, long packetNumber, long nowMicros) {}

  @Override
  public void onFeedback(
      long pathId,
      CongestionController controller,
      RoundTrip roundTrip,
      long inFlightBytes,
      long nowMicros) {}
}
