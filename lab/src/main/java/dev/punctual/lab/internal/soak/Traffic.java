package dev.punctual.lab.internal.soak;

import static java.util.Objects.requireNonNull;

import dev.punctual.CancelledBlock;
import dev.punctual.Client;
import dev.punctual.CloseReason;
import dev.punctual.ConnectFailedException;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.Counter;
import dev.punctual.DeliveredBlock;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.ReceivedBlock;
import dev.punctual.Server;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** The soak's blocks, and the checks on what becomes of them. */
final class Traffic {
  private static final int MAX_PROBLEMS = 20;
  private static final int LARGEST_BLOCK_BYTES = 16_000;
  private static final int BLOCKS_PER_CYCLE = 5;
  private static final Duration DRAIN_TIMEOUT = Duration.ofSeconds(30);
  // The last is too tight for some blocks, so that drops are soaked too.
  private static final List<Delivery> DELIVERIES =
      List.of(
          Delivery.reliable(),
          Delivery.within(Duration.ofMillis(150)).withPriority(1),
          Delivery.within(Duration.ofMillis(1)).withPriority(2));

  private final List<String> problems = new CopyOnWriteArrayList<>();
  private final AtomicLong blocksReceived = new AtomicLong();
  private final AtomicInteger openEnds = new AtomicInteger();

  ConnectionListener newEcho() {
    return new End(true);
  }

  End connect(Client client, Server server) throws ConnectFailedException {
    End end = new End(false);
    end.connection = client.connect(server.localAddress(), end);
    return end;
  }

  /** Connects, sends and closes, with or without waiting for the blocks. */
  void cycle(Client client, Server server, boolean drain) throws ConnectFailedException {
    End end = connect(client, server);
    for (int i = 0; i < BLOCKS_PER_CYCLE; i++) {
      end.sendFrame();
    }
    if (drain) {
      end.drain();
    } else {
      end.connection().close();
    }
  }

  long blocksReceived() {
    return blocksReceived.get();
  }

  /** What went wrong, once the client and the server are closed. */
  List<String> problems() {
    expect(openEnds.get() == 0, openEnds + " ends never heard of their close");
    return problems;
  }

  private void expect(boolean holds, String problem) {
    if (!holds && problems.size() < MAX_PROBLEMS) {
      problems.add(problem);
    }
  }

  private static int checksum(byte[] block) {
    CRC32 crc = new CRC32();
    crc.update(block, Integer.BYTES, block.length - Integer.BYTES);
    return (int) crc.getValue();
  }

  /** IDs that come nearly in order, in memory that does not grow with their number. */
  private static final class SeenIds {
    private final Set<Long> ahead = new HashSet<>();
    private long allBelow;

    boolean add(long id) {
      boolean added = id >= allBelow && ahead.add(id);
      while (ahead.remove(allBelow)) {
        allBelow++;
      }
      return added;
    }
  }

  /** One end of a connection. The server's sends every block back. */
  final class End implements ConnectionListener {
    private final boolean echoes;
    private final SeenIds incoming = new SeenIds();
    private final SeenIds outcomes = new SeenIds();
    private @Nullable Connection connection;
    private volatile boolean draining;

    private End(boolean echoes) {
      this.echoes = echoes;
      openEnds.incrementAndGet();
    }

    void sendFrame() {
      ThreadLocalRandom random = ThreadLocalRandom.current();
      byte[] block = new byte[random.nextInt(Integer.BYTES, LARGEST_BLOCK_BYTES)];
      random.nextBytes(block);
      ByteBuffer.wrap(block).putInt(checksum(block));
      connection().send(block, DELIVERIES.get(random.nextInt(DELIVERIES.size())));
    }

    void drain() {
      draining = true;
      connection().close(DRAIN_TIMEOUT);
    }

    private Connection connection() {
      return requireNonNull(connection);
    }

    @Override
    public void onBlock(Connection from, ReceivedBlock block) {
      blocksReceived.incrementAndGet();
      byte[] data = block.data();
      expect(incoming.add(block.id()), "a block was reported twice");
      expect(
          data.length >= Integer.BYTES && ByteBuffer.wrap(data).getInt() == checksum(data),
          "a block was altered");
      if (echoes) {
        from.send(data, block.delivery());
      }
    }

    @Override
    public void onCancelled(Connection from, CancelledBlock block) {
      expect(incoming.add(block.id()), "a block was reported twice");
    }

    @Override
    public void onDelivered(Connection to, DeliveredBlock block) {
      expect(outcomes.add(block.id()), "a block had two outcomes");
    }

    @Override
    public void onDropped(Connection to, DroppedBlock block) {
      expect(outcomes.add(block.id()), "a block had two outcomes");
      boolean abandoned = block.reason() == DroppedBlock.Reason.CONNECTION_CLOSED && !draining;
      expect(block.delivery().deadline().isPresent() || abandoned, "a reliable block was dropped");
    }

    @Override
    public void onClosed(Connection closed, CloseReason reason) {
      expect(!reason.isError(), "a connection failed: " + reason.message());
      expect(outcomes.allBelow == closed.count(Counter.BLOCKS_SENT), "a block had no outcome");
      openEnds.decrementAndGet();
    }
  }
}
