package dev.punctual.internal.http3;

import static dev.punctual.internal.http3.Http3Error.Code.FRAME_ERROR;
import static dev.punctual.internal.http3.Http3Error.Code.FRAME_UNEXPECTED;
import static dev.punctual.internal.http3.Http3Error.Code.MISSING_SETTINGS;
import static dev.punctual.internal.http3.Http3Error.Code.SETTINGS_ERROR;

import dev.punctual.dtp.internal.Varint;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;

/** The client's control stream, of which only SETTINGS matter here; and what ours says. */
public final class ControlStream {
  /** The first integer on a control stream. */
  public static final int STREAM_TYPE = 0x00;

  private static final int FIRST_HTTP2_SETTING = 0x02;
  private static final int LAST_HTTP2_SETTING = 0x05;
  private static final int MAX_FIELD_SECTION_SIZE = 0x06;
  private static final int ENABLE_CONNECT_PROTOCOL = 0x08;
  private static final int H3_DATAGRAM = 0x33;

  /** Draft 02's. Later drafts need RESET_STREAM_AT, so their settings are not announced. */
  private static final int ENABLE_WEBTRANSPORT = 0x2b603742;

  private static final int ADVISED_FIELD_SECTION_BYTES = 8 << 10;

  private boolean settled;
  private boolean webTransport;
  private boolean datagrams;

  /** All that the server's control stream ever carries. QPACK's defaults allow no dynamic table. */
  public static byte[] serverGreeting() {
    byte[] settings =
        Frame.encode(
            Frame.SETTINGS,
            Varints.encode(
                MAX_FIELD_SECTION_SIZE,
                ADVISED_FIELD_SECTION_BYTES,
                ENABLE_CONNECT_PROTOCOL,
                1,
                H3_DATAGRAM,
                1,
                ENABLE_WEBTRANSPORT,
                1));
    return ByteBuffer.allocate(1 + settings.length).put((byte) STREAM_TYPE).put(settings).array();
  }

  /** Takes the whole frames among the stream's unread bytes. */
  public void read(ByteBuffer in) throws Http3Error {
    for (Frame frame = Frame.next(in); frame != null; frame = Frame.next(in)) {
      if (settled) {
        if (!frame.mayFollowSettings()) {
          throw new Http3Error(FRAME_UNEXPECTED, "frame " + frame.type() + " is out of place");
        }
      } else if (frame.type() == Frame.SETTINGS) {
        readSettings(frame.payload());
      } else {
        throw new Http3Error(MISSING_SETTINGS, "the control stream must start with SETTINGS");
      }
    }
  }

  public boolean hasSettings() {
    return settled;
  }

  public boolean offersWebTransport() {
    return webTransport;
  }

  public boolean takesDatagrams() {
    return datagrams;
  }

  private void readSettings(ByteBuffer in) throws Http3Error {
    Set<Long> seen = new HashSet<>();
    while (in.hasRemaining()) {
      if (!Varints.has(in, 2)) {
        throw new Http3Error(FRAME_ERROR, "SETTINGS is cut short");
      }
      long id = Varint.read(in);
      long value = Varint.read(in);
      boolean flag = id == ENABLE_WEBTRANSPORT || id == H3_DATAGRAM;
      if (!seen.add(id)
          || (id >= FIRST_HTTP2_SETTING && id <= LAST_HTTP2_SETTING)
          || (flag && value > 1)) {
        throw new Http3Error(SETTINGS_ERROR, "setting 0x" + Long.toHexString(id) + " is invalid");
      }
      webTransport |= id == ENABLE_WEBTRANSPORT && value == 1;
      datagrams |= id == H3_DATAGRAM && value == 1;
    }
    settled = true;
  }
}
