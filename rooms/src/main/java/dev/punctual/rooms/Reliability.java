package dev.punctual.rooms;

/** How hard a room tries to deliver a message. None is ever delivered twice or in part. */
public enum Reliability {
  /**
   * It arrives, in order with the sender's other reliable messages, unless one of the two has to
   * reconnect meanwhile. For chat and commands.
   */
  RELIABLE,

  /**
   * It is given up after half a second, may overtake others, and holds up none. For a pointer's
   * position, and whatever else the next message replaces.
   */
  LOSSY
}
