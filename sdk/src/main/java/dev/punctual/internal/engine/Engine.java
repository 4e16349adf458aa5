package dev.punctual.internal.engine;

import dev.punctual.ConnectionOptions;
import dev.punctual.Delivery;
import dev.punctual.NetworkEstimate;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.engine.path.RateControl;
import dev.punctual.internal.engine.report.Counters;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.wire.Agreement;
import java.nio.ByteBuffer;

/**
 * One connection's 1-RTT packets, on one path or several: blocks, acknowledgements, loss recovery,
 * congestion control, packet size and keep-alive. It has no thread, socket or clock; one thread
 * calls it with the time in monotonic microseconds.
 *
 * <p>After any call, its owner calls {@link #sendNext} until that returns false, and again at
 * {@link #nextWakeMicros}.
 */
public interface Engine {
  /** The most blocks that may be submitted and have no outcome. */
  int MAX_PENDING_BLOCKS = 16_384;

  /**
   * How a connection's clock and path stood when the handshake completed.
   *
   * @param unixMicros the wall clock at {@code nowMicros}; it is never read again
   */
  record Start(long nowMicros, long unixMicros, long roundTripMicros) {}

  /** Makes the engine of a connection whose handshake has completed. */
  static Engine create(
      ConnectionOptions options,
      Agreement agreement,
      Start start,
      Transport transport,
      EngineListener listener) {
    return create(options, agreement, StreamContent.BLOCKS, start, transport, listener);
  }

  /** The same, for a connection whose streams carry more than bare blocks. */
  static Engine create(
      ConnectionOptions options,
      Agreement agreement,
      StreamContent content,
      Start start,
      Transport transport,
      EngineListener listener) {
    return new ConnectionEngine(
        options,
        agreement,
        content,
        start,
        transport,
        listener,
        () -> RateControl.newController(options));
  }

  /**
   * Takes a block. IDs count up from 0 and none is skipped, but they may come slightly out of
   * order. If the send buffer overflows, the least important blocks with deadlines are evicted.
   *
   * @param payload kept, unchanged, until the block's outcome; may be longer than the block
   * @param startMicros when the application handed it over
   */
  void submit(
      long blockId,
      byte[] payload,
      int sizeBytes,
      Delivery delivery,
      long startMicros,
      long nowMicros);

  /** Changes a block's deadline and priority, if it is still pending. */
  void update(long blockId, Delivery delivery, long nowMicros);

  /** Drops a block, if it is still pending. */
  void retreat(long blockId);

  /** Cancels one of the peer's blocks, unless it has arrived or is cancelled. */
  void cancelIncoming(long blockId);

  /** Returns the credit of received and cancelled blocks that the application has taken. */
  void release(int blocks, long receivedBytes);

  /** Grants the peer as little credit as will do from now on, or the usual again. */
  void setShortOfMemory(boolean isShort);

  /** Whether blocks wait for the pacer or the window. */
  boolean hasBacklog();

  /** About how much memory the peer's unfinished blocks hold. */
  long unfinishedBytes();

  /** How many frames the latest packet that was read had. A run of padding is one. */
  int framesInLatestPacket();

  /** The handshake's path, whose ID is 0 and whose transport the engine was made with. */
  EnginePath firstPath();

  /** Adds a path, with an ID that no other has had. It only receives until it is validated. */
  EnginePath addPath(long pathId, Transport transport, long nowMicros);

  /** Processes an unmarked packet of the first path; see {@link EnginePath#onPacket}. */
  default boolean onPacket(long packetNumber, ByteBuffer frames, long arrivalMicros, long nowMicros)
      throws ProtocolViolation {
    return firstPath().onPacket(packetNumber, frames, Ecn.NOT_ECT, arrivalMicros, nowMicros);
  }

  /** Runs the timers that are due and sends at most one packet. Returns false if it sent none. */
  boolean sendNext(long nowMicros);

  /** When {@link #sendNext} next has work, given that it just returned false. */
  long nextWakeMicros(long nowMicros);

  /** True once the peer has been silent for the idle timeout. The owner then closes. */
  boolean timedOut(long nowMicros);

  /** Sends an encoded connection frame, such as HANDSHAKE_DONE, until it is acknowledged. */
  void sendReliably(byte[] frame) throws ProtocolViolation;

  /** Whether this very array was given to {@link #sendReliably} and has yet to be acknowledged. */
  boolean isUnacknowledged(byte[] frame);

  /** The longest of the paths' probe timeouts. */
  long probeTimeoutMicros();

  /** The least of the rates that the paths in use are thought to carry. */
  long slowestPathBitsPerSecond();

  /** Gives every pending block its outcome, and sends any acknowledgement that is owed. */
  void close(long nowMicros);

  /** Shows every later packet and estimate to the observer. */
  void observe(EngineObserver observer);

  /** The state of the paths now. */
  NetworkEstimate estimate(long nowMicros);

  /** The connection's totals, which any thread may read. */
  Counters counters();
}
