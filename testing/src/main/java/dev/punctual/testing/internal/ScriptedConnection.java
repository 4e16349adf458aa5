package dev.punctual.testing.internal;

import static java.util.Objects.requireNonNull;

import dev.punctual.ChangeResult;
import dev.punctual.CloseReason;
import dev.punctual.ConnectionListener;
import dev.punctual.Counter;
import dev.punctual.DeliveredBlock;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.Extension;
import dev.punctual.NetworkEstimate;
import dev.punctual.ReceivedBlock;
import dev.punctual.internal.engine.report.Estimate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A connection whose blocks go nowhere until the test says what becomes of each. */
public final class ScriptedConnection extends StandInConnection {
  /** A block that was sent. */
  public final class Block implements ReceivedBlock, DeliveredBlock {
    private final long id;
    private final long sentAtMicros = time.nowMicros();
    private final byte[] data;
    private final Delivery delivery;

    Block(long id, byte[] data, Delivery delivery) {
      this.id = id;
      this.data = data;
      this.delivery = delivery;
    }

    /** Reaches the peer, with no word to the sender. */
    public void arrive() {
      requireNonNull(peer).listener.onBlock(peer, this);
    }

    public void deliver() {
      arrive();
      if (pending.remove(this)) {
        listener.onDelivered(ScriptedConnection.this, this);
      }
    }

    public void drop() {
      drop(DroppedBlock.Reason.DEADLINE);
    }

    public void drop(DroppedBlock.Reason reason) {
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
      return Duration.ofNanos(1000 * (time.nowMicros() - sentAtMicros));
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

  public final List<Block> pending = new ArrayList<>();
  public final List<Long> retreated = new ArrayList<>();
  public @Nullable ScriptedConnection peer;
  public @Nullable Block last;
  public Consumer<Block> onSend = block -> {};
  private long targetBitsPerSecond = 10_000_000;

  public ScriptedConnection(VirtualTime time, ConnectionListener listener) {
    super(time, listener);
  }

  public void setTarget(long bitsPerSecond) {
    targetBitsPerSecond = bitsPerSecond;
    listener.onEstimate(this, estimate());
  }

  public void deliverAll() {
    List.copyOf(pending).forEach(Block::deliver);
  }

  @Override
  void submit(long blockId, byte[] payload, Delivery delivery) {
    last = new Block(blockId, payload, delivery);
    pending.add(last);
    onSend.accept(last);
  }

  @Override
  void onEnded(CloseReason.Kind kind) {
    if (peer != null && kind == CloseReason.Kind.CLOSED_HERE) {
      peer.end(CloseReason.Kind.CLOSED_BY_PEER);
    }
  }

  @Override
  public ChangeResult retreat(long blockId) {
    retreated.add(blockId);
    pending.stream()
        .filter(block -> block.id == blockId)
        .forEach(block -> time.at(0, () -> block.drop(DroppedBlock.Reason.RETREATED)));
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
  public ChangeResult update(long blockId, Delivery delivery) {
    throw new UnsupportedOperationException();
  }

  @Override
  public ChangeResult cancelIncoming(long blockId) {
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
}
