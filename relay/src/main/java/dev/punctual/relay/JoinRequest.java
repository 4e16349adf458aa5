package dev.punctual.relay;

import java.net.InetSocketAddress;

/** What a caller asks for. Its text is the caller's own, with no control characters. */
public interface JoinRequest {
  /** The room's name: 1 to 64 characters. */
  String room();

  /** Who it says that it is: 1 to 64 characters. */
  String identity();

  /** Its token, of up to 4,096 characters; empty if it gave none. */
  String token();

  /** Where it connects from. */
  InetSocketAddress remoteAddress();
}
