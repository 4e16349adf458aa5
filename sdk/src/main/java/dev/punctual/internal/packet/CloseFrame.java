package dev.punctual.internal.packet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.punctual.CloseReason.Kind;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.wire.Http3Terms;
import dev.punctual.internal.wire.QuicFrameType;
import java.nio.ByteBuffer;

/**
 * A CONNECTION_CLOSE frame, and what it means to the application.
 *
 * @param application whether the code is the application's, and not one of QUIC's
 * @param reason cut to 200 characters, none of which can forge a line in a log
 */
public record CloseFrame(boolean application, long code, String reason) {
  public static final int INTERNAL_ERROR = 0x01;
  public static final int CONNECTION_REFUSED = 0x02;
  public static final int APPLICATION_ERROR = 0x0c;

  /** The close of an application that is simply done. */
  public static final CloseFrame NORMAL = new CloseFrame(true, 0, "");

  /** The answer to the peer's close. */
  public static final CloseFrame ANSWER = new CloseFrame(false, 0, "");

  private static final int INVALID_TOKEN = 0x0b;
  private static final int LONGEST_REASON = 200;
  private static final int FIRST_TLS_ALERT = 0x100;
  private static final int LAST_TLS_ALERT = 0x1ff;
  private static final int HANDSHAKE_FAILURE = 40;
  private static final int BAD_CERTIFICATE = 42;
  private static final int CERTIFICATE_UNKNOWN = 46;
  private static final int UNKNOWN_CA = 48;
  private static final int INSUFFICIENT_SECURITY = 71;
  private static final int NO_APPLICATION_PROTOCOL = 120;

  public CloseFrame {
    char[] text = reason.substring(0, Math.min(reason.length(), LONGEST_REASON)).toCharArray();
    for (int i = 0; i < text.length; i++) {
      int type = Character.getType(text[i]);
      if (type == Character.CONTROL
          || type == Character.FORMAT
          || type == Character.LINE_SEPARATOR
          || type == Character.PARAGRAPH_SEPARATOR) {
        text[i] = '?';
      }
    }
    reason = new String(text);
  }

  /** The frame that answers a violation. */
  public static CloseFrame of(ProtocolViolation violation) {
    return new CloseFrame(
        false, violation.code().wireValue(), String.valueOf(violation.getMessage()));
  }

  /** Reads a whole frame, type included. */
  public static CloseFrame read(ByteBuffer in) {
    boolean application = Varint.read(in) == QuicFrameType.APPLICATION_CLOSE;
    long code = Varint.read(in);
    if (!application) {
      Varint.read(in); // The type of the frame that caused the error.
    }
    byte[] reason = new byte[Varint.readLength(in)];
    in.get(reason);
    return new CloseFrame(application, code, new String(reason, UTF_8));
  }

  public void write(ByteBuffer out) {
    Varint.write(
        out, application ? QuicFrameType.APPLICATION_CLOSE : QuicFrameType.TRANSPORT_CLOSE);
    Varint.write(out, code);
    if (!application) {
      Varint.write(out, 0);
    }
    byte[] text = reason.getBytes(UTF_8);
    Varint.write(out, text.length);
    out.put(text);
  }

  /** Whether TLS found no key exchange, cipher or signature that both ends know. */
  public boolean isNothingInCommon() {
    long alert = code - FIRST_TLS_ALERT;
    return !application && (alert == HANDSHAKE_FAILURE || alert == INSUFFICIENT_SECURITY);
  }

  /** What stands for this frame in Initial and Handshake packets, which hide the application. */
  public CloseFrame beforeOneRtt() {
    return application ? new CloseFrame(false, APPLICATION_ERROR, "") : this;
  }

  /** The ending of a connection whose peer sent this frame. */
  public Ending received() {
    Kind kind = kind();
    String what =
        switch (kind) {
          case CLOSED_BY_PEER -> "the peer closed the connection";
          case REFUSED -> "the server refused the connection";
          default -> "the peer closed the connection with " + errorName();
        };
    return new Ending(kind, withReason(what));
  }

  /** The ending of a connection on which this end sent the frame, because of an error. */
  public Ending sent() {
    return new Ending(kind(), withReason("closed with " + errorName()));
  }

  private String withReason(String what) {
    return reason.isEmpty() ? what : what + ": " + reason;
  }

  private Kind kind() {
    if (code == 0 || code == (application ? Http3Terms.NO_ERROR : APPLICATION_ERROR)) {
      return Kind.CLOSED_BY_PEER;
    } else if (application) {
      return Kind.PROTOCOL_ERROR;
    } else if (isTlsAlert()) {
      long alert = code - FIRST_TLS_ALERT;
      boolean certificate =
          (alert >= BAD_CERTIFICATE && alert <= CERTIFICATE_UNKNOWN) || alert == UNKNOWN_CA;
      return certificate ? Kind.CERTIFICATE_REJECTED : Kind.HANDSHAKE_FAILED;
    } else if (code == CONNECTION_REFUSED || code == INVALID_TOKEN) {
      return Kind.REFUSED;
    }
    return code == INTERNAL_ERROR ? Kind.INTERNAL_ERROR : Kind.PROTOCOL_ERROR;
  }

  private boolean isTlsAlert() {
    return code >= FIRST_TLS_ALERT && code <= LAST_TLS_ALERT;
  }

  private String errorName() {
    if (application) {
      return "application error " + code;
    } else if (code == FIRST_TLS_ALERT + NO_APPLICATION_PROTOCOL) {
      return "no application protocol (ALPN) in common";
    } else if (isNothingInCommon()) {
      return "TLS alert " + (code - FIRST_TLS_ALERT) + " (no security parameters in common)";
    } else if (isTlsAlert()) {
      return "TLS alert " + (code - FIRST_TLS_ALERT);
    }
    for (ProtocolViolation.Code known : ProtocolViolation.Code.values()) {
      if (known.wireValue() == code) {
        return known.name();
      }
    }
    return "QUIC error 0x" + Long.toHexString(code);
  }
}
