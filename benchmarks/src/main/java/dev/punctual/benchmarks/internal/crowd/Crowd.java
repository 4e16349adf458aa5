package dev.punctual.benchmarks.internal.crowd;

import dev.punctual.ConnectionOptions;
import dev.punctual.benchmarks.internal.measure.Metronome;
import dev.punctual.internal.kwik.HandshakeSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** Misbehaving peers of an {@link EchoServer}, which take turns on one thread. */
public final class Crowd implements AutoCloseable {
  /** About 0.6 Mbit/s a peer. */
  private static final int PACKETS_PER_SECOND = 50;

  private final List<MisbehavingPeer> peers = new ArrayList<>();
  private final FutureTask<Void> running = new FutureTask<>(this::run);
  private volatile long sentBytes;
  private volatile boolean closed;

  /** Starts {@code count} peers, which have the behaviours in turn. */
  public Crowd(EchoServer server, List<Misbehaviour> behaviours, int count) throws IOException {
    HandshakeSettings settings = new HandshakeSettings(ConnectionOptions.defaults());
    while (!behaviours.isEmpty() && peers.size() < count) {
      Misbehaviour behaviour = behaviours.get(peers.size() % behaviours.size());
      peers.add(new MisbehavingPeer(behaviour, server.address(), settings));
    }
    new Thread(running, "crowd").start();
  }

  public long sentBytes() {
    return sentBytes;
  }

  @Override
  public void close() throws IOException, InterruptedException, ExecutionException {
    closed = true;
    try {
      running.get();
    } finally {
      for (MisbehavingPeer peer : peers) {
        peer.close();
      }
    }
  }

  private Void run() throws IOException {
    Metronome pace = new Metronome((double) PACKETS_PER_SECOND * peers.size());
    while (!closed && !peers.isEmpty()) {
      for (MisbehavingPeer peer : peers) {
        pace.await();
        peer.takeTurn();
      }
      sentBytes = peers.stream().mapToLong(MisbehavingPeer::sentBytes).sum();
    }
    return null;
  }
}
