package dev.punctual.internal.socket.tcp;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** The HTTP that opens a tunnel: a proxy's CONNECT, and WebSocket's handshake (RFC 6455, 4). */
final class Upgrade {
  private static final String SUBPROTOCOL = "punctual-quic";
  private static final String KEY_SUFFIX = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";
  private static final int KEY_BYTES = 16;
  private static final int MAX_QUOTED_CHARS = 80;

  /** A server's reply to a request. */
  record Answer(boolean accepts, ByteBuffer bytes) {}

  private Upgrade() {}

  /** The login is {@code user:password}. */
  static ByteBuffer connectRequest(String authority, @Nullable String login) {
    String request = "CONNECT " + authority + " HTTP/1.1\r\nHost: " + authority;
    return login == null
        ? head(request)
        : head(request, "Proxy-Authorization: Basic " + base64(login.getBytes(UTF_8)));
  }

  static void checkConnected(HttpHead response) throws ProtocolException {
    if (!response.firstLine().matches("HTTP/1\\.[01] 2\\d\\d( .*)?")) {
      throw new ProtocolException("the proxy answered " + quote(response));
    }
  }

  static String newKey(Random random) {
    byte[] key = new byte[KEY_BYTES];
    random.nextBytes(key);
    return base64(key);
  }

  static ByteBuffer request(String authority, String path, String key) {
    return head(
        "GET " + path + " HTTP/1.1",
        "Host: " + authority,
        "Upgrade: websocket",
        "Connection: Upgrade",
        "Sec-WebSocket-Key: " + key,
        "Sec-WebSocket-Version: 13",
        "Sec-WebSocket-Protocol: " + SUBPROTOCOL);
  }

  static void checkAccepted(HttpHead response, String key) throws ProtocolException {
    if (!response.firstLine().matches("HTTP/1\\.1 101( .*)?")) {
      throw new ProtocolException("the server answered " + quote(response));
    }
    if (!upgrades(response)
        || !response.field("Sec-WebSocket-Accept").equals(proofOf(key))
        || !response.field("Sec-WebSocket-Extensions").isEmpty()) {
      throw new ProtocolException("the server's WebSocket is not Punctual's");
    }
  }

  static Answer answer(HttpHead request) {
    String key = request.field("Sec-WebSocket-Key");
    // Only browsers send it. A page must not reach, by a tunnel, a server that would refuse it.
    if (!request.field("Origin").isEmpty()) {
      return refusal("403 Forbidden", "Connection: close");
    }
    if (!request.firstLine().matches("GET \\S+ HTTP/1\\.1")
        || !upgrades(request)
        || !request.field("Sec-WebSocket-Version").equals("13")
        || !key.matches("[A-Za-z0-9+/]{22}==")) {
      return refusal(
          "426 Upgrade Required",
          "Upgrade: websocket\r\nConnection: Upgrade, close\r\nSec-WebSocket-Version: 13");
    }
    return new Answer(
        true,
        head(
            "HTTP/1.1 101 Switching Protocols",
            "Upgrade: websocket",
            "Connection: Upgrade",
            "Sec-WebSocket-Accept: " + proofOf(key),
            "Sec-WebSocket-Protocol: " + SUBPROTOCOL));
  }

  private static boolean upgrades(HttpHead head) {
    return head.lists("Upgrade", "websocket")
        && head.lists("Connection", "upgrade")
        && head.lists("Sec-WebSocket-Protocol", SUBPROTOCOL);
  }

  private static Answer refusal(String status, String fields) {
    return new Answer(false, head("HTTP/1.1 " + status, fields, "Content-Length: 0"));
  }

  private static String proofOf(String key) {
    try {
      return base64(
          MessageDigest.getInstance("SHA-1").digest((key + KEY_SUFFIX).getBytes(US_ASCII)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java platform has SHA-1", e);
    }
  }

  private static String quote(HttpHead response) {
    String line = response.firstLine();
    return '"' + line.substring(0, Math.min(line.length(), MAX_QUOTED_CHARS)) + '"';
  }

  private static String base64(byte[] bytes) {
    return Base64.getEncoder().encodeToString(bytes);
  }

  private static ByteBuffer head(String... lines) {
    return ByteBuffer.wrap((String.join("\r\n", lines) + "\r\n\r\n").getBytes(US_ASCII));
  }
}
