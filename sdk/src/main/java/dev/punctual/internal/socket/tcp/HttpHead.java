package dev.punctual.internal.socket.tcp;

import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** The first line and the fields of an HTTP/1.1 message, gathered as its bytes come. */
final class HttpHead {
  static final int MAX_BYTES = 8192;
  static final int MAX_LINES = 100;

  /** Takes a whole head, and gives the stream another reader or throws. */
  interface Handler {
    void onHead(HttpHead head) throws IOException;
  }

  private final List<String> lines = new ArrayList<>();
  private final StringBuilder line = new StringBuilder();
  private int sizeBytes;

  /** Has the stream's next bytes read as a head. */
  static void await(ByteStream stream, Handler handler) {
    HttpHead head = new HttpHead();
    stream.setReader(
        in -> {
          if (head.read(in)) {
            handler.onHead(head);
          }
        });
  }

  /** Takes bytes up to the end of the head, and returns whether that has come. */
  boolean read(ByteBuffer in) throws ProtocolException {
    while (in.hasRemaining()) {
      char next = (char) (in.get() & 0xff);
      if (++sizeBytes > MAX_BYTES || lines.size() > MAX_LINES) {
        throw new ProtocolException("the HTTP head is too long");
      } else if (next == '\n' && line.length() == 0 && !lines.isEmpty()) {
        return true;
      } else if (next == '\n') {
        lines.add(line.toString());
        line.setLength(0);
      } else if (next >= ' ' || next == '\t') {
        line.append(next >= ' ' && next <= '~' ? next : ' '); // It may be quoted in a log.
      } else if (next != '\r') {
        throw new ProtocolException("the peer does not speak HTTP");
      }
    }
    return false;
  }

  String firstLine() {
    return lines.get(0);
  }

  /** The values of all fields with this name, joined by commas; empty if there is none. */
  String field(String name) {
    List<String> values = new ArrayList<>();
    for (String field : lines.subList(1, lines.size())) {
      if (field.regionMatches(true, 0, name + ":", 0, name.length() + 1)) {
        values.add(field.substring(name.length() + 1).trim());
      }
    }
    return String.join(",", values);
  }

  /** Whether a field's list has this item, in any case. */
  boolean lists(String name, String item) {
    for (String listed : field(name).split(",", -1)) {
      if (listed.trim().equalsIgnoreCase(item)) {
        return true;
      }
    }
    return false;
  }
}
