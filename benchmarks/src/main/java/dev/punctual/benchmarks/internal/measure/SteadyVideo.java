package dev.punctual.benchmarks.internal.measure;

import dev.punctual.Connection;
import dev.punctual.Delivery;
import dev.punctual.benchmarks.internal.pipe.Loopback;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;

/** Equal frames at a fixed rate, each a block. */
public record SteadyVideo(int bitsPerSecond, int framesPerSecond, Duration deadline) {
  /** Sends it on each connection, with their frames spread evenly over each frame interval. */
  public void send(
      List<Connection> connections, Arrivals arrivals, double seconds, boolean counted) {
    ByteBuffer frame = ByteBuffer.wrap(Loopback.randomBytes(bitsPerSecond / 8 / framesPerSecond));
    Delivery delivery = Delivery.within(deadline);
    Metronome pace = new Metronome((double) framesPerSecond * connections.size());
    for (int sent = 0; sent < seconds * framesPerSecond; sent++) {
      for (Connection connection : connections) {
        pace.await();
        connection.send(arrivals.stamp(frame, counted), delivery);
      }
    }
    pace.await();
  }
}
