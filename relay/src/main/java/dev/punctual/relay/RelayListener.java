package dev.punctual.relay;

/**
 * Hears who comes and goes. Calls come one at a time and in order, on a thread of the relay's own,
 * and may call back into it. No text holds a control character or a token.
 */
public interface RelayListener {
  /** A participant has a seat in a room. One that reconnects to its seat is not reported again. */
  default void onJoined(String room, String identity) {}

  /** A participant left, was removed, or did not reconnect in time. */
  default void onLeft(String room, String identity, String reason) {}

  /** A caller was turned away before it had a seat. */
  default void onRefused(String reason) {}

  /** Something for the operator's log, in words: Redis is away or back, or a room has moved. */
  default void onNotice(String words) {}
}
