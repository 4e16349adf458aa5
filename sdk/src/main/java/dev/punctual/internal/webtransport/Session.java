package dev.punctual.internal.webtransport;

import static dev.punctual.gcc.CongestionController.NEVER_MICROS;
import static dev.punctual.internal.http3.Http3Error.Code.FRAME_UNEXPECTED;
import static dev.punctual.internal.http3.Http3Error.Code.MESSAGE_ERROR;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.punctual.CloseReason.Kind;
import dev.punctual.internal.http3.Frame;
import dev.punctual.internal.http3.Http3Error;
import dev.punctual.internal.http3.RequestFields;
import dev.punctual.internal.http3.Response;
import dev.punctual.internal.http3.StreamInput;
import dev.punctual.internal.http3.TwoWayStream;
import dev.punctual.internal.packet.CloseFrame;
import dev.punctual.internal.packet.Ending;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A session's life, which is that of its CONNECT stream: the request, the answer and the end. */
final class Session {
  /** How long each step of a close waits for the page. */
  static final long CLOSE_STEP_MICROS = 250_000;

  private static final int CLOSE_CAPSULE = 0x2843;
  private static final int CLOSE_CODE_BYTES = 4;

  private enum State {
    ASKED,
    OPEN,
    /** The page has a moment to read what has reached it, which a closed session would discard. */
    DRAINING,
    ENDED_HERE,
    OVER
  }

  final TwoWayStream stream;
  final RequestFields request;

  private final StreamInput capsules = new StreamInput();
  private State state = State.ASKED;
  private long nextStepMicros = NEVER_MICROS;
  private @Nullable Ending ending;

  Session(TwoWayStream stream, RequestFields request) {
    this.stream = stream;
    this.request = request;
  }

  void accept() {
    if (state == State.ASKED) {
      state = State.OPEN;
      stream.output.append(Response.OK.encode());
    }
  }

  void refuse(long nowMicros) {
    if (state == State.ASKED) {
      ending = new Ending(Kind.CLOSED_HERE, "the request was refused");
      stream.output.append(Response.FORBIDDEN.encode());
      endStream(nowMicros);
    }
  }

  /** True once the client has the answer. Streams that overtook it might be thrown away. */
  boolean isKnownToBeOpen() {
    return state == State.OPEN && stream.output.isAcknowledged();
  }

  /** Starts to close; false if that is under way already. */
  boolean close(long nowMicros) {
    if (state != State.OPEN) {
      return false;
    }
    ending = new Ending(Kind.CLOSED_HERE, "closed by this end");
    state = State.DRAINING;
    nextStepMicros = nowMicros + CLOSE_STEP_MICROS;
    return true;
  }

  /** Takes what has arrived after the request's HEADERS. */
  void read() throws Http3Error {
    ByteBuffer in = stream.input.unread();
    for (Frame frame = Frame.next(in); frame != null; frame = Frame.next(in)) {
      if (frame.type() == Frame.DATA) {
        capsules.add(capsules.orderedBytes(), frame.payload(), frame.payload().remaining());
        readCapsules();
      } else if (frame.type() != Frame.HEADERS && !frame.isUnknown()) {
        throw new Http3Error(FRAME_UNEXPECTED, "frame " + frame.type() + " is out of place");
      }
    }
    if (stream.hasEnded()) {
      onClosedByPage("");
    }
  }

  void onClosedByPage(String reason) {
    state = State.OVER;
    nextStepMicros = NEVER_MICROS;
    stream.output.end();
    if (ending == null) {
      ending = new CloseFrame(true, 0, reason).received();
    }
  }

  void runTimer(long nowMicros) {
    if (nowMicros < nextStepMicros) {
      return;
    }
    if (state == State.DRAINING) {
      byte[] capsule = Frame.encode(CLOSE_CAPSULE, new byte[CLOSE_CODE_BYTES]);
      stream.output.append(Frame.encode(Frame.DATA, capsule));
      endStream(nowMicros);
    } else {
      state = State.OVER;
      nextStepMicros = NEVER_MICROS;
    }
  }

  long timerMicros() {
    return nextStepMicros;
  }

  /** Why the session is over; null until it is. */
  @Nullable Ending ending() {
    return state == State.OVER ? ending : null;
  }

  private void endStream(long nowMicros) {
    stream.output.end();
    state = State.ENDED_HERE;
    nextStepMicros = nowMicros + CLOSE_STEP_MICROS;
  }

  private void readCapsules() throws Http3Error {
    ByteBuffer in = capsules.unread();
    for (Frame capsule = Frame.next(in); capsule != null; capsule = Frame.next(in)) {
      if (capsule.type() == CLOSE_CAPSULE) {
        ByteBuffer payload = capsule.payload();
        if (payload.remaining() < CLOSE_CODE_BYTES) {
          throw new Http3Error(MESSAGE_ERROR, "the closing capsule is cut short");
        }
        payload.position(CLOSE_CODE_BYTES);
        onClosedByPage(UTF_8.decode(payload).toString());
      }
    }
  }
}
