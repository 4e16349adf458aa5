package dev.punctual.lab.internal.blocks;

import dev.punctual.Connection;
import java.io.IOException;

/** What a sending command sends, and when. */
interface Playback {
  /** The size of the largest block that it will send. */
  int largestBlockBytes();

  /** Sends everything, in real time. */
  void play(Connection connection, BlockSender sender) throws IOException, InterruptedException;

  /** Throws if the connection that was made cannot carry it. */
  default void check(Connection connection) {}
}
