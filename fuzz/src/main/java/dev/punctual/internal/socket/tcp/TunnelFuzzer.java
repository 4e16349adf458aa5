package dev.punctual.internal.socket.tcp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.punctual.internal.socket.Sockets;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/**
 * An HTTP head and then WebSocket frames, read as each end does. They mean the same however TCP
 * cuts them up, give no message larger than a datagram, and no error that could forge a log.
 */
public final class TunnelFuzzer {
  private static final String KEY = "dGhlIHNhbXBsZSBub25jZQ==";

  private TunnelFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    for (boolean atServer : new boolean[] {true, false}) {
      List<Object> whole = read(input, input.length, atServer);
      check(whole.equals(read(input, 1, atServer)), "bytes mean something else one at a time");
      check(whole.equals(read(input, 7, atServer)), "bytes mean something else in sevens");
    }
  }

  public static List<byte[]> seeds() throws ProtocolException {
    ByteBuffer request = Upgrade.request("example.com:443", "/", KEY);
    HttpHead head = new HttpHead();
    head.read(request.duplicate());
    return List.of(
        join(request, "828201020304aabb898000000000"),
        join(Upgrade.answer(head).bytes(), "020201028901ff800103827e0001008800"),
        join(ByteBuffer.wrap("HTTP/1.0 200 OK\n\n".getBytes(US_ASCII)), "8200"));
  }

  private static List<Object> read(byte[] input, int pieceBytes, boolean atServer)
      throws IOException {
    List<Object> events = new ArrayList<>();
    HttpHead head = new HttpHead();
    WebSocketFrames frames = null;
    try {
      for (ByteBuffer in = ByteBuffer.wrap(input); in.position() < input.length; ) {
        in.limit(Math.min(input.length, in.position() + pieceBytes));
        if (frames != null) {
          frames.read(in, (opcode, payload) -> events.add(List.of(opcode, copyOf(payload))));
        } else if (head.read(in)) {
          events.add(atServer ? Upgrade.answer(head) : verdictOfClient(head));
          frames = new WebSocketFrames(atServer);
        }
      }
    } catch (ProtocolException refused) {
      events.add(textOf(refused));
    }
    return events;
  }

  private static String verdictOfClient(HttpHead head) {
    try {
      if (head.firstLine().contains("101")) {
        Upgrade.checkAccepted(head, KEY);
      } else {
        Upgrade.checkConnected(head);
      }
      return "accepted";
    } catch (ProtocolException refused) {
      return textOf(refused);
    }
  }

  private static String textOf(ProtocolException refusal) {
    String text = String.valueOf(refusal.getMessage());
    check(text.matches("[ -~]{1,200}"), "an error is long, or has a control");
    return text;
  }

  private static ByteBuffer copyOf(ByteBuffer payload) {
    check(payload.remaining() <= Sockets.MAX_DATAGRAM_BYTES, "a message is too large");
    return ByteBuffer.allocate(payload.remaining()).put(payload).flip();
  }

  private static byte[] join(ByteBuffer head, String framesHex) {
    byte[] frames = HexFormat.of().parseHex(framesHex);
    return ByteBuffer.allocate(head.remaining() + frames.length).put(head).put(frames).array();
  }

  private static void check(boolean holds, String fault) {
    if (!holds) {
      throw new AssertionError(fault);
    }
  }
}
