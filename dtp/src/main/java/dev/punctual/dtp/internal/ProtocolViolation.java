package dev.punctual.dtp.internal;

/** The peer broke the protocol, so its connection must close with this error. */
public final class ProtocolViolation extends Exception {
  /** The transport errors of RFC 9000, section 20.1. */
  public enum Code {
    INTERNAL_ERROR(0x01),
    FLOW_CONTROL_ERROR(0x03),
    STREAM_LIMIT_ERROR(0x04),
    STREAM_STATE_ERROR(0x05),
    FINAL_SIZE_ERROR(0x06),
    FRAME_ENCODING_ERROR(0x07),
    TRANSPORT_PARAMETER_ERROR(0x08),
    CONNECTION_ID_LIMIT_ERROR(0x09),
    PROTOCOL_VIOLATION(0x0a),
    CRYPTO_BUFFER_EXCEEDED(0x0d),
    KEY_UPDATE_ERROR(0x0e),
    AEAD_LIMIT_REACHED(0x0f),
    NO_VIABLE_PATH(0x10);

    private final int wireValue;

    Code(int wireValue) {
      this.wireValue = wireValue;
    }

    /** The number that CONNECTION_CLOSE carries. */
    public int wireValue() {
      return wireValue;
    }
  }

  private final Code code;

  /** Makes a violation whose message goes to the peer and to the application. */
  public ProtocolViolation(Code code, String message) {
    super(message);
    this.code = code;
  }

  /** The error to close with. */
  public Code code() {
    return code;
  }
}
