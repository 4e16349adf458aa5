package dev.punctual.internal.webtransport;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.STREAM_LIMIT_ERROR;
import static dev.punctual.internal.http3.Http3Error.Code.FRAME_UNEXPECTED;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.dtp.internal.send.SendCredit;
import dev.punctual.internal.http3.ControlStream;
import dev.punctual.internal.http3.Frame;
import dev.punctual.internal.http3.Http3Error;
import dev.punctual.internal.http3.RequestFields;
import dev.punctual.internal.http3.Response;
import dev.punctual.internal.http3.StreamOutput;
import dev.punctual.internal.http3.TwoWayStream;
import dev.punctual.internal.http3.Varints;
import dev.punctual.internal.wire.Http3Terms;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the client's bidirectional streams: one is the session's, one may take reports, and any
 * other is answered and ended.
 */
final class TwoWayStreams {
  /** The first integer on a stream that a page opened. The session's ID follows. */
  private static final int PAGE_STREAM_TYPE = 0x41;

  final List<TwoWayStream> all = new ArrayList<>(2);
  @Nullable Session session;
  @Nullable Reports reports;

  private final List<TwoWayStream> unsorted = new ArrayList<>(2);
  private final Http3Terms terms;
  private final int maxBlockBytes;
  private final SendCredit credit;
  private final ControlStream control;

  TwoWayStreams(Http3Terms terms, int maxBlockBytes, SendCredit credit, ControlStream control) {
    this.terms = terms;
    this.maxBlockBytes = maxBlockBytes;
    this.credit = credit;
    this.control = control;
  }

  /** The stream that a frame names, which the frame may have just opened. */
  TwoWayStream open(long streamId) throws ProtocolViolation {
    if (streamId >> 2 >= Http3Terms.TWO_WAY_STREAMS) {
      throw new ProtocolViolation(STREAM_LIMIT_ERROR, "stream " + streamId + " is past the limit");
    }
    while (all.size() <= streamId >> 2) {
      int id = all.size() << 2;
      TwoWayStream stream =
          new TwoWayStream(id, new StreamOutput(id, credit, terms.twoWayStreamBytes()));
      all.add(stream);
      unsorted.add(stream);
    }
    return get(streamId);
  }

  TwoWayStream get(long streamId) {
    return all.get((int) (streamId >> 2));
  }

  /** Reads what has arrived. Requests wait for SETTINGS, which say what draft the client speaks. */
  void read() throws Http3Error {
    if (!control.hasSettings()) {
      return;
    }
    for (int i = 0; i < unsorted.size(); i++) {
      TwoWayStream stream = unsorted.get(i);
      if (sort(stream)) {
        unsorted.remove(i--);
      } else if (stream.hasEnded()) {
        stream.output.end();
        unsorted.remove(i--);
      }
    }
    if (session != null) {
      session.read();
    }
  }

  /** Returns false if more of the stream is needed. */
  private boolean sort(TwoWayStream stream) throws Http3Error {
    ByteBuffer in = stream.input.unread();
    if (Varints.has(in, 1) && Varints.peek(in) == PAGE_STREAM_TYPE) {
      return sortPageStream(stream, in);
    }
    for (Frame frame = Frame.next(in); frame != null; frame = Frame.next(in)) {
      if (frame.type() == Frame.HEADERS) {
        onRequest(stream, RequestFields.decode(frame.payload()));
        return true;
      } else if (!frame.isUnknown()) {
        throw new Http3Error(FRAME_UNEXPECTED, "a request must start with HEADERS");
      }
    }
    return false;
  }

  private void onRequest(TwoWayStream stream, RequestFields request) {
    boolean webTransport = request.asksForWebTransport() && control.offersWebTransport();
    if (webTransport && session == null) {
      session = new Session(stream, request);
    } else {
      stream.output.append((webTransport ? Response.UNAVAILABLE : Response.NOT_FOUND).encode());
      stream.output.end();
    }
  }

  private boolean sortPageStream(TwoWayStream stream, ByteBuffer in) {
    if (!Varints.has(in, 2 + Reports.GREETING_FIELDS)) {
      return false;
    }
    Varint.read(in);
    long sessionId = Varint.read(in);
    if (session != null
        && session.stream.id == sessionId
        && reports == null
        && Varints.peek(in) == Reports.SIGNATURE
        && control.takesDatagrams()
        && terms.maxDatagramBytes() >= Reports.MAX_FRAME_BYTES) {
      reports = new Reports(stream, sessionId, maxBlockBytes);
    } else {
      stream.output.end();
    }
    return true;
  }
}
