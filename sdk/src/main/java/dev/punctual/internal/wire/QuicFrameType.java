package dev.punctual.internal.wire;

/** The types of the frames that do not concern blocks. ACKs are in {@link AckFormat}. */
public final class QuicFrameType {
  public static final int PADDING = 0x00;
  public static final int PING = 0x01;
  public static final int CRYPTO = 0x06;
  public static final int NEW_TOKEN = 0x07;
  public static final int NEW_CONNECTION_ID = 0x18;
  public static final int RETIRE_CONNECTION_ID = 0x19;
  public static final int PATH_CHALLENGE = 0x1a;
  public static final int PATH_RESPONSE = 0x1b;
  public static final int TRANSPORT_CLOSE = 0x1c;
  public static final int APPLICATION_CLOSE = 0x1d;
  public static final int HANDSHAKE_DONE = 0x1e;

  /** From RFC 9221. It takes the rest of its packet. */
  public static final int DATAGRAM = 0x30;

  public static final int DATAGRAM_WITH_LENGTH = 0x31;

  /** From draft-huitema-quic-ts. */
  public static final int TIMESTAMP = 757;

  /** From the draft on minRTT under few ACKs, which leaves the number open. */
  public static final int MINOWD_ACK = 0x3d7b;

  // From draft-ietf-quic-multipath-21.
  public static final int PATH_ABANDON = 0x3e75;
  public static final int PATH_STATUS_BACKUP = 0x3e76;
  public static final int PATH_STATUS_AVAILABLE = 0x3e77;
  public static final int PATH_NEW_CONNECTION_ID = 0x3e78;
  public static final int PATH_RETIRE_CONNECTION_ID = 0x3e79;
  public static final int MAX_PATH_ID = 0x3e7a;
  public static final int PATHS_BLOCKED = 0x3e7b;
  public static final int PATH_CIDS_BLOCKED = 0x3e7c;

  private QuicFrameType() {}

  /** Whether it is one of multipath QUIC's. Each of those starts with the ID of a path. */
  public static boolean isMultipath(int type) {
    return type >= PATH_ABANDON && type <= PATH_CIDS_BLOCKED;
  }
}
