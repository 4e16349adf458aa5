package dev.punctual.internal.webtransport;

import static dev.punctual.gcc.CongestionController.NEVER_MICROS;
import static dev.punctual.internal.http3.Http3Error.Code.CLOSED_CRITICAL_STREAM;
import static java.util.Objects.requireNonNull;

import dev.punctual.NetworkEstimate;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.SentFrames;
import dev.punctual.dtp.internal.frame.StreamIds;
import dev.punctual.dtp.internal.receive.BlockReceiver;
import dev.punctual.dtp.internal.send.BlockSender;
import dev.punctual.dtp.internal.send.SendCredit;
import dev.punctual.internal.engine.EngineListener;
import dev.punctual.internal.engine.StreamContent;
import dev.punctual.internal.http3.ControlStream;
import dev.punctual.internal.http3.Http3Error;
import dev.punctual.internal.http3.RequestFields;
import dev.punctual.internal.http3.StreamOutput;
import dev.punctual.internal.http3.TwoWayStream;
import dev.punctual.internal.http3.Varints;
import dev.punctual.internal.packet.CloseFrame;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.Http3Terms;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The streams of a server's connection with a browser. Its owner watches for a {@link #request},
 * answers it, and closes the connection once there is an {@link #ending}.
 */
public final class WebTransportStreams implements StreamContent {
  private static final int CLIENT_TWO_WAY = 0;
  private static final int CLIENT_ONE_WAY = 2;
  private static final int OWN_CONTROL_STREAM = 3;

  private record Parts(
      SendCredit credit, BlockSender sender, StreamOutput control, TwoWayStreams twoWay) {}

  private final Agreement agreement;
  private final OneWayStreams oneWay = new OneWayStreams(this);

  private @Nullable Parts parts;
  private @Nullable NetworkEstimate estimate;
  private @Nullable CloseFrame failure;
  private byte[] blockHeader = {};
  private long limitStreams;
  private boolean answered;
  private boolean accepted;
  private boolean blocksAllowed;

  public WebTransportStreams(Agreement agreement) {
    this.agreement = agreement;
  }

  /** The request for a session; null until it has come. */
  public @Nullable RequestFields request() {
    Session session = session();
    return session == null ? null : session.request;
  }

  /** Accepts or refuses the request. Only the first answer counts. */
  public void answer(boolean accept, long nowMicros) {
    if (answered) {
      return;
    }
    answered = true;
    accepted = accept;
    Session session = requireNonNull(session());
    if (accept) {
      session.accept();
    } else {
      session.refuse(nowMicros);
    }
    oneWay.onAnswered();
  }

  /**
   * Drops the pending blocks, and starts to end an open session so that the page sees no error.
   *
   * @return false if that has been done already
   */
  public boolean close(long nowMicros) {
    Session session = session();
    if (session == null || !session.close(nowMicros)) {
      return false;
    }
    parts().sender().close();
    Reports reports = reports();
    if (reports != null) {
      reports.stream.output.end();
    }
    return true;
  }

  /** Why the connection should now be closed; null while it should not. */
  public @Nullable Ending ending() {
    Session session = session();
    return failure != null ? failure.sent() : session == null ? null : session.ending();
  }

  public CloseFrame closeFrame() {
    return failure != null ? failure : new CloseFrame(true, Http3Terms.NO_ERROR, "");
  }

  @Override
  public StreamIds streamIds(boolean client) {
    return StreamIds.HTTP3_SERVER;
  }

  @Override
  public byte[] blockHeader() {
    Session session = session();
    if (blockHeader.length == 0 && session != null) {
      blockHeader = Varints.encode(OneWayStreams.BLOCK_STREAM_TYPE, session.stream.id);
    }
    return blockHeader;
  }

  @Override
  public EngineListener reportingTo(EngineListener listener) {
    return new BlockEvents(this, oneWay, listener);
  }

  @Override
  public void attach(SendCredit credit, BlockSender sender, BlockReceiver receiver) {
    oneWay.attach(receiver);
    StreamOutput control =
        new StreamOutput(OWN_CONTROL_STREAM, credit, agreement.peer().maxStreamDataBytes());
    control.append(ControlStream.serverGreeting());
    TwoWayStreams twoWay =
        new TwoWayStreams(
            requireNonNull(agreement.http3()), agreement.maxBlockBytes(), credit, oneWay.control);
    parts = new Parts(credit, sender, control, twoWay);
  }

  @Override
  public long allowedBlocks(long limitStreams) {
    this.limitStreams = Math.max(this.limitStreams, limitStreams);
    return blocksAllowed ? this.limitStreams - 1 : 0;
  }

  @Override
  public boolean takesData(
      long streamId, long offset, ByteBuffer data, int lengthBytes, boolean fin, long arrivalMicros)
      throws ProtocolViolation {
    if (failure != null) {
      return true;
    }
    try {
      if (typeOf(streamId) == CLIENT_TWO_WAY) {
        parts().twoWay().open(streamId).onData(offset, data, lengthBytes, fin);
      } else if (typeOf(streamId) != CLIENT_ONE_WAY
          || !oneWay.onData(streamId, offset, data, lengthBytes, fin, arrivalMicros)) {
        return false;
      }
      parts().twoWay().read();
    } catch (Http3Error e) {
      fail(e);
    }
    return true;
  }

  @Override
  public boolean takesReset(long streamId, long finalSizeBytes) throws ProtocolViolation {
    boolean twoWay = typeOf(streamId) == CLIENT_TWO_WAY;
    try {
      if (twoWay) {
        parts().twoWay().open(streamId).onReset(finalSizeBytes);
        parts().twoWay().read();
      } else {
        oneWay.onEnded(streamId);
      }
    } catch (Http3Error e) {
      fail(e);
    }
    return twoWay;
  }

  @Override
  public boolean takesDataBlocked(long streamId) throws ProtocolViolation {
    return streamId != OWN_CONTROL_STREAM && outputOf(streamId) != null;
  }

  @Override
  public boolean takesStopSending(long streamId) throws ProtocolViolation {
    StreamOutput output = outputOf(streamId);
    if (output == null) {
      return false;
    }
    output.onStopSending();
    Session session = session();
    if (streamId == OWN_CONTROL_STREAM) {
      fail(new Http3Error(CLOSED_CRITICAL_STREAM, "the client stopped the control stream"));
    } else if (session != null && streamId == session.stream.id) {
      session.onClosedByPage("");
    }
    return true;
  }

  @Override
  public boolean takesMaxStreamData(long streamId, long limitBytes) throws ProtocolViolation {
    StreamOutput output = outputOf(streamId);
    if (output != null) {
      output.onMaxStreamData(limitBytes);
    }
    return output != null;
  }

  @Override
  public long heldBytes() {
    long heldBytes = oneWay.heldBytes();
    for (TwoWayStream stream : parts().twoWay().all) {
      heldBytes += stream.input.heldBytes() + stream.output.heldBytes();
    }
    return heldBytes;
  }

  @Override
  public void runTimer(long nowMicros) {
    Session session = session();
    if (session != null) {
      session.runTimer(nowMicros);
    }
    Reports reports = reports();
    if (reports != null) {
      if (estimate != null) {
        reports.onEstimate(estimate);
      }
      reports.runTimer(nowMicros);
    }
  }

  @Override
  public long timerMicros() {
    Session session = session();
    Reports reports = reports();
    return Math.min(
        session == null ? NEVER_MICROS : session.timerMicros(),
        reports == null ? NEVER_MICROS : reports.timerMicros());
  }

  @Override
  public boolean hasWaiting() {
    Reports reports = reports();
    boolean waiting = hasGreeting() || (reports != null && reports.isOwed());
    for (TwoWayStream stream : parts().twoWay().all) {
      waiting |= isDue(stream);
    }
    return waiting;
  }

  @Override
  public void write(ByteBuffer out, SentFrames sent) {
    if (hasGreeting()) {
      parts().control().write(out, sent);
    }
    Reports reports = reports();
    if (reports != null) {
      reports.write(out, sent);
    }
    for (TwoWayStream stream : parts().twoWay().all) {
      if (isDue(stream)) {
        stream.output.write(out, sent);
      }
    }
  }

  @Override
  public void onAcked(SentFrames sent) {
    for (int frame = 0; frame < sent.size(); frame++) {
      if (sent.kind(frame) == SentFrames.Kind.OTHER && !isReport(sent, frame)) {
        senderOf(sent, frame).onAcked(sent, frame);
      }
    }
    Session session = session();
    if (!blocksAllowed && session != null && session.isKnownToBeOpen()) {
      blocksAllowed = true;
      parts().credit().onMaxStreams(allowedBlocks(limitStreams));
    }
  }

  @Override
  public void onLost(SentFrames sent) {
    for (int frame = 0; frame < sent.size(); frame++) {
      if (sent.kind(frame) != SentFrames.Kind.OTHER) {
        continue;
      }
      if (isReport(sent, frame)) {
        requireNonNull(reports()).onLost(sent.blockId(frame));
      } else {
        senderOf(sent, frame).onLost(sent, frame);
      }
    }
  }

  void onEstimate(NetworkEstimate latest) {
    estimate = latest;
  }

  boolean isAnswered() {
    return answered;
  }

  boolean isAcceptedSession(long sessionId) {
    return accepted && requireNonNull(session()).stream.id == sessionId;
  }

  @Nullable Reports reports() {
    return parts().twoWay().reports;
  }

  void fail(Http3Error error) {
    if (failure == null) {
      failure = new CloseFrame(true, error.code().wireValue(), String.valueOf(error.getMessage()));
    }
  }

  private boolean hasGreeting() {
    return limitStreams > 0 && parts().control().hasWaiting();
  }

  private boolean isDue(TwoWayStream stream) {
    Reports reports = reports();
    return stream.output.hasWaiting()
        && !(reports != null && reports.stream.id == stream.id && reports.holdsReceipts());
  }

  private @Nullable StreamOutput outputOf(long streamId) throws ProtocolViolation {
    if (streamId == OWN_CONTROL_STREAM) {
      return parts().control();
    }
    return typeOf(streamId) == CLIENT_TWO_WAY ? parts().twoWay().open(streamId).output : null;
  }

  private StreamOutput senderOf(SentFrames sent, int frame) {
    long streamId = StreamOutput.streamOf(sent, frame);
    return streamId == OWN_CONTROL_STREAM
        ? parts().control()
        : parts().twoWay().get(streamId).output;
  }

  private @Nullable Session session() {
    return parts().twoWay().session;
  }

  private Parts parts() {
    return requireNonNull(parts);
  }

  private static boolean isReport(SentFrames sent, int frame) {
    return StreamOutput.streamOf(sent, frame) == Reports.NO_STREAM;
  }

  private static long typeOf(long streamId) {
    return streamId & 3;
  }
}
