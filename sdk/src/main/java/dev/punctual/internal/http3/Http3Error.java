package dev.punctual.internal.http3;

/** The peer broke HTTP/3, so its connection must close with this application error. */
public final class Http3Error extends Exception {
  /** The errors of RFC 9114, section 8.1, and RFC 9204, section 6. */
  public enum Code {
    STREAM_CREATION_ERROR(0x103),
    CLOSED_CRITICAL_STREAM(0x104),
    FRAME_UNEXPECTED(0x105),
    FRAME_ERROR(0x106),
    EXCESSIVE_LOAD(0x107),
    ID_ERROR(0x108),
    SETTINGS_ERROR(0x109),
    MISSING_SETTINGS(0x10a),
    MESSAGE_ERROR(0x10e),
    QPACK_DECOMPRESSION_FAILED(0x200);

    private final int wireValue;

    Code(int wireValue) {
      this.wireValue = wireValue;
    }

    public int wireValue() {
      return wireValue;
    }
  }

  private final Code code;

  public Http3Error(Code code, String message) {
    super(message);
    this.code = code;
  }

  public Code code() {
    return code;
  }
}
