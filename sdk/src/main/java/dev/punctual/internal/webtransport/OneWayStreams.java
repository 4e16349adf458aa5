package dev.punctual.internal.webtransport;

import static dev.punctual.gcc.CongestionController.NEVER_MICROS;
import static dev.punctual.internal.http3.Http3Error.Code.CLOSED_CRITICAL_STREAM;
import static dev.punctual.internal.http3.Http3Error.Code.ID_ERROR;
import static dev.punctual.internal.http3.Http3Error.Code.STREAM_CREATION_ERROR;
import static java.util.Objects.requireNonNull;

import dev.punctual.CancelledBlock;
import dev.punctual.Delivery;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.RangeSet;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.dtp.internal.receive.BlockReceiver;
import dev.punctual.internal.engine.EngineListener;
import dev.punctual.internal.engine.report.Outcomes;
import dev.punctual.internal.http3.ControlStream;
import dev.punctual.internal.http3.Http3Error;
import dev.punctual.internal.http3.StreamInput;
import dev.punctual.internal.http3.Varints;
import dev.punctual.internal.wire.Http3Terms;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the client's unidirectional streams. Each goes to the block receiver, header and all, which
 * does the reassembly and the accounts; one that turns out to be HTTP/3's own is taken back.
 */
final class OneWayStreams {
  /** The first integer on a stream that carries a block. The session's ID follows. */
  static final int BLOCK_STREAM_TYPE = 0x54;

  private static final int PUSH_STREAM_TYPE = 0x01;

  /** How many of the first streams are kept in full while any might be the control stream. */
  private static final int CONTROL_CANDIDATES = 8;

  /** About what a stream's head takes, with its place in the table. */
  private static final int HEAD_BYTES = 256;

  final ControlStream control = new ControlStream();

  private final WebTransportStreams owner;
  // The receiver's stream credit bounds all three.
  private final Map<Long, StreamHead> heads = new HashMap<>();
  private final RangeSet finished = new RangeSet();
  private final List<Runnable> beforeAnswer = new ArrayList<>(0);

  private @Nullable BlockReceiver receiver;
  private @Nullable StreamInput controlInput;
  private long controlStreamId = -1;
  private long arrivalMicros;
  private long beforeAnswerBytes;
  private boolean takingBack;

  OneWayStreams(WebTransportStreams owner) {
    this.owner = owner;
  }

  void attach(BlockReceiver receiver) {
    this.receiver = receiver;
  }

  /** Returns true if the frame is not for the block receiver. */
  boolean onData(
      long streamId, long offset, ByteBuffer data, int lengthBytes, boolean fin, long arrivalMicros)
      throws ProtocolViolation, Http3Error {
    this.arrivalMicros = arrivalMicros;
    long index = streamId >> 2;
    boolean taken = finished.contains(index);
    if (!taken) {
      StreamHead head = heads.computeIfAbsent(index, unused -> new StreamHead());
      taken = !onBlockData(streamId, head, offset, data, lengthBytes);
    }
    if (streamId == controlStreamId && controlInput != null) {
      if (fin) {
        onEnded(streamId);
      }
      controlInput.add(offset, data, lengthBytes);
      control.read(controlInput.unread());
    }
    return taken;
  }

  void onEnded(long streamId) throws Http3Error {
    if (streamId == controlStreamId) {
      throw new Http3Error(CLOSED_CRITICAL_STREAM, "the control stream has ended");
    }
  }

  /** Reports the blocks that overtook the answer to their session's request. */
  void onAnswered() {
    beforeAnswer.forEach(Runnable::run);
    beforeAnswer.clear();
    beforeAnswerBytes = 0;
  }

  long heldBytes() {
    return (long) HEAD_BYTES * (heads.size() + beforeAnswer.size()) + beforeAnswerBytes;
  }

  void onWhole(long index, byte[] data, EngineListener listener) {
    StreamHead head = finish(index);
    if (!owner.isAnswered()) {
      beforeAnswerBytes += data.length;
      beforeAnswer.add(() -> report(index, head, data, listener));
    } else {
      report(index, head, data, listener);
    }
  }

  void onCancelled(CancelledBlock block, EngineListener listener) {
    StreamHead head = finish(block.id());
    if (takingBack || !owner.isAnswered()) {
      receiver().release(1, 0);
      return;
    }
    BlockLabel label = head == null ? null : head.label;
    listener.onCancelled(
        new Outcomes.Cancelled(
            block.id(),
            OptionalInt.empty(),
            label == null ? Optional.empty() : Optional.of(label.delivery()),
            block.reason()));
  }

  /** Returns false if the stream has turned out not to be a block's. */
  private boolean onBlockData(
      long streamId, StreamHead head, long offset, ByteBuffer data, int lengthBytes)
      throws ProtocolViolation, Http3Error {
    boolean follows = offset > 0 && offset == head.reachedBytes && lengthBytes > 0;
    long newBytes = Math.max(0, offset + lengthBytes - head.reachedBytes);
    head.reachedBytes += newBytes;
    Reports reports = owner.reports();
    StreamInput input = head.input;
    if (input != null) {
      boolean mayBeControl =
          controlStreamId < 0 && head.sessionId < 0 && streamId >> 2 < CONTROL_CANDIDATES;
      long keptBytes = mayBeControl ? StreamInput.MAX_BYTES / 2 : Http3Terms.MAX_BLOCK_HEADER_BYTES;
      input.add(offset, data, (int) Math.max(0, Math.min(lengthBytes, keptBytes - offset)));
      if (Varints.has(input.unread(), 1)
          && head.sessionId < 0
          && Varints.peek(input.unread()) != BLOCK_STREAM_TYPE) {
        takeBack(streamId, head, input);
        return false;
      }
      readHeader(head, input, reports);
    }
    if (reports != null) {
      reports.onBytes(Math.min(newBytes, lengthBytes), follows, arrivalMicros);
      if (head.label != null) {
        reports.onProgress(head.label, head.reachedBytes - head.headerBytes);
      }
    }
    return true;
  }

  private void readHeader(StreamHead head, StreamInput input, @Nullable Reports reports)
      throws Http3Error {
    ByteBuffer in = input.unread();
    if (head.sessionId < 0) {
      if (!Varints.has(in, 2)) {
        return;
      }
      Varint.read(in);
      head.sessionId = Varint.read(in);
      if (head.sessionId % 4 != 0) {
        throw new Http3Error(ID_ERROR, head.sessionId + " cannot be a session's ID");
      }
    }
    if (reports != null) {
      BlockLabel label = BlockLabel.read(in);
      if (label == null) {
        return;
      }
      head.label = label;
      reports.onLabel(label, arrivalMicros);
    }
    head.headerBytes = (int) input.orderedBytes() - in.remaining();
    head.input = null;
  }

  /** QPACK's streams and unknown ones are left to the receiver, which ignores a finished stream. */
  private void takeBack(long streamId, StreamHead head, StreamInput input)
      throws ProtocolViolation, Http3Error {
    takingBack = true;
    receiver().onResetStream(streamId, head.reachedBytes);
    takingBack = false;
    long type = Varint.read(input.unread());
    if (type == PUSH_STREAM_TYPE || (type == ControlStream.STREAM_TYPE && controlStreamId >= 0)) {
      throw new Http3Error(STREAM_CREATION_ERROR, "stream " + streamId + " has type " + type);
    }
    if (type == ControlStream.STREAM_TYPE) {
      controlStreamId = streamId;
      controlInput = input;
    }
  }

  private @Nullable StreamHead finish(long index) {
    finished.add(index, index + 1);
    return heads.remove(index);
  }

  private void report(long index, @Nullable StreamHead head, byte[] data, EngineListener listener) {
    if (head == null || head.input != null || !owner.isAcceptedSession(head.sessionId)) {
      receiver().release(1, data.length);
      return;
    }
    receiver().release(0, head.headerBytes);
    byte[] block = Arrays.copyOfRange(data, head.headerBytes, data.length);
    Reports reports = owner.reports();
    BlockLabel label = head.label;
    if (reports == null || label == null) {
      listener.onReceived(index, block, Delivery.reliable(), NEVER_MICROS);
      return;
    }
    try {
      reports.onWhole(label, block.length, arrivalMicros);
    } catch (Http3Error e) {
      owner.fail(e);
    }
    listener.onReceived(index, block, label.delivery(), reports.dueMicros(label));
  }

  private BlockReceiver receiver() {
    return requireNonNull(receiver);
  }
}
