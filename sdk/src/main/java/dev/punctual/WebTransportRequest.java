package dev.punctual;

import java.net.InetSocketAddress;
import java.util.Optional;

/** What a browser asked for when it opened a WebTransport session. All text is printable ASCII. */
public interface WebTransportRequest {
  /** The URL's path with its query, still percent-encoded, such as {@code /call?room=7}. */
  String path();

  /** The URL's host, and its port unless that is 443. */
  String authority();

  /**
   * The origin of the page, such as {@code https://example.com}. A browser always sends it, and a
   * page cannot forge it; a client that is no browser can send anything, or nothing.
   */
  Optional<String> origin();

  /** The address that the handshake came from. */
  InetSocketAddress remoteAddress();
}
