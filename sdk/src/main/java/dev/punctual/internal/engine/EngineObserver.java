package dev.punctual.internal.engine;

import dev.punctual.gcc.CongestionController;
import dev.punctual.internal.engine.recovery.RoundTrip;
import java.nio.ByteBuffer;

/** Watches an engine, on the engine's thread. Arguments are valid only during the call. */
public interface EngineObserver {
  /** The buffer holds the packet's frames, and is the observer's to move through. */
  void onPacketSent(
      long pathId, long packetNumber, ByteBuffer frames, int wireBytes, long nowMicros);

  /** The frames have not been checked yet. */
  void onPacketReceived(
      long pathId, long packetNumber, ByteBuffer frames, int wireBytes, long arrivalMicros);

  void onPacketLost(long pathId, long packetNumber, long nowMicros);

  /** The controller has taken feedback. */
  void onFeedback(
      long pathId,
      CongestionController controller,
      RoundTrip roundTrip,
      long inFlightBytes,
      long nowMicros);
}
