package dev.punctual.internal.media;

import dev.punctual.ChangeResult;
import dev.punctual.CloseReason;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.Counter;
import dev.punctual.DeliveredBlock;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.Extension;
import dev.punctual.NetworkEstimate;
import dev.punctual.PollResult;
import dev.punctual.ReceivedBlock;
import dev.punctual.SendResult;
import dev.punctual.internal.engine.report.Estimate;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** A connection whose blocks go nowhere until the test says what becomes of each. */
final class ScriptedConnection implements Connection {
  /** A block that was sent. */
  final class Block implements ReceivedBlock, DeliveredBlock {
    private final long id = nextId++;
    private final long sentAtMicros = timer.nowMicros();
    private final byte[] data;
    private final Delivery delivery;

    Block(byte[] data, Delivery delivery) {
      this.data = data;
      this.delivery = delivery;
    }

    /** Reaches the peer, with no word to the sender. */
    void arrive() {
      peer.listener.onBlock(peer, this);
    }

    void deliver() {
      arrive();
      if (pending.remove(this)) {
        listener.onDelivered(ScriptedConnection.this, this);
      }
    }

    void drop() {
      drop(DroppedBlock.Reason.DEADLINE);
    }

    void drop(DroppedBlock.Reason reason) {
      if (pending.remove(this)) {
        listener.onDropped(
            ScriptedConnection.this, new Dropped(id, data.length, delivery, 0, reason));
      }
    }

    @Override
    public long id() {
      return id;
    }

    @Override
    public int sizeBytes() {
      return data.length;
    }

    @Override
    public byte[] data() {
      return data;
    }

    @Override
    public Delivery delivery() {
      return delivery;
    }

    @Override
    public Duration latency() {
      return Duration.ofNanos(1000 * (timer.nowMicros() - sentAtMicros));
    }

    @Override
    public Optional<Duration> timeLeft() {
      return delta().map(Duration::negated);
    }

    @Override
    public int goodBytes() {
      return data.length;
    }
  }

  private record Dropped(long id, int sizeBytes, Delivery delivery, int goodBytes, Reason reason)
      implements DroppedBlock {}

  private record Result(boolean accepted, long blockId, Optional<Refusal> refusal)
      implements SendResult {}

  private record Closed(Kind kind, String message) implements CloseReason {}

  final List<Block> pending = new ArrayList<>();
  final List<Long> retreated = new ArrayList<>();
  final ConnectionListener listener;
  ScriptedConnection peer;
  Block last;
  boolean refusing;
  Consumer<Block> onSend = block -> {};
  private final ManualTimer timer;
  private long targetBitsPerSecond = 10_000_000;
  private long nextId;
  private boolean open = true;

  ScriptedConnection(ManualTimer timer, ConnectionListener listener) {
    this.timer = timer;
    this.listener = listener;
  }

  void setTarget(long bitsPerSecond) {
    targetBitsPerSecond = bitsPerSecond;
    listener.onEstimate(this, estimate());
  }

  void deliverAll() {
    List.copyOf(pending).forEach(Block::deliver);
  }

  @Override
  public SendResult send(ByteBuffer data, Delivery delivery) {
    if (refusing || !open) {
      return new Result(false, -1, Optional.of(SendResult.Refusal.BUFFER_FULL));
    }
    byte[] bytes = new byte[data.remaining()];
    data.duplicate().get(bytes);
    last = new Block(bytes, delivery);
    pending.add(last);
    onSend.accept(last);
    return new Result(true, last.id, Optional.empty());
  }

  @Override
  public ChangeResult retreat(long blockId) {
    retreated.add(blockId);
    pending.stream()
        .filter(block -> block.id == blockId)
        .forEach(block -> timer.at(0, () -> block.drop(DroppedBlock.Reason.RETREATED)));
    return ChangeResult.ACCEPTED;
  }

  @Override
  public NetworkEstimate estimate() {
    Duration none = Duration.ZERO;
    return new Estimate(targetBitsPerSecond, 0, none, none, none, none, 0, 0);
  }

  @Override
  public int maxBlockBytes() {
    return 1 << 20;
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  @Override
  public void close(Duration drainTimeout) {
    close();
  }

  @Override
  public void close() {
    end(CloseReason.Kind.CLOSED_HERE);
    if (peer != null) {
      peer.end(CloseReason.Kind.CLOSED_BY_PEER);
    }
  }

  private void end(CloseReason.Kind kind) {
    if (open) {
      open = false;
      timer.at(0, () -> listener.onClosed(this, new Closed(kind, "closed")));
    }
  }

  @Override
  public ChangeResult update(long blockId, Delivery delivery) {
    throw new UnsupportedOperationException();
  }

  @Override
  public ChangeResult cancelIncoming(long blockId) {
    throw new UnsupportedOperationException();
  }

  @Override
  public PollResult poll(ByteBuffer target, Duration timeout) {
    throw new UnsupportedOperationException();
  }

  @Override
  public PollResult poll(long blockId, ByteBuffer target, Duration timeout) {
    throw new UnsupportedOperationException();
  }

  @Override
  public long count(Counter counter) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Set<Extension> extensions() {
    throw new UnsupportedOperationException();
  }

  @Override
  public InetSocketAddress remoteAddress() {
    throw new UnsupportedOperationException();
  }
}
