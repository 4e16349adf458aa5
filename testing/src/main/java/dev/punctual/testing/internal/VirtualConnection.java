package dev.punctual.testing.internal;

import static java.util.Objects.requireNonNull;

import dev.punctual.CancelledBlock;
import dev.punctual.ChangeResult;
import dev.punctual.CloseReason;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.ConnectionOptions;
import dev.punctual.Counter;
import dev.punctual.DeliveredBlock;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.Extension;
import dev.punctual.NetworkEstimate;
import dev.punctual.ReceivedBlock;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.engine.Engine;
import dev.punctual.internal.engine.EngineListener;
import dev.punctual.internal.engine.Transport;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.Negotiation;
import dev.punctual.lab.internal.link.Link;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One end of a connection in a {@link VirtualNetwork}: an engine without handshake or sockets. */
public final class VirtualConnection extends StandInConnection implements Transport {
  private static final int OVERHEAD_BYTES = 56;

  private final Link.Lane lane;
  private final ConnectionOptions options;
  private final Agreement agreement;
  private final Engine engine;
  private @Nullable VirtualConnection peer;
  private long wakeMicros = Long.MAX_VALUE;
  private boolean cut;
  private long awakeFromMicros;
  private long sleptMicros;

  VirtualConnection(
      VirtualTime time,
      Link link,
      boolean client,
      ConnectionOptions options,
      ConnectionOptions peerOptions,
      ConnectionListener listener) {
    super(time, listener);
    this.options = options;
    lane = link.lane(-1, null);
    try {
      agreement = Negotiation.agree(options, client, Negotiation.offer(peerOptions));
    } catch (ProtocolViolation e) {
      throw new AssertionError(e);
    }
    Engine.Start start =
        new Engine.Start(now(), 1_800_000_000_000_000L + now(), 1 + 2 * lane.delayMicros(now()));
    engine = Engine.create(options, agreement, start, this, new Events());
  }

  void open(VirtualConnection other) {
    peer = other;
    soon(() -> listener.onOpen(this));
  }

  /** The other end. */
  public VirtualConnection peer() {
    return requireNonNull(peer);
  }

  /** While cut, nothing gets through either way, not even a close. */
  public void setCut(boolean cut) {
    this.cut = cut;
    peer().cut = cut;
  }

  /** As a phone in deep sleep: this end's clock stands still, and it hears and sends nothing. */
  public void sleep(Duration length) {
    long micros = length.toNanos() / 1000;
    sleptMicros += micros;
    awakeFromMicros = time.nowMicros() + micros;
    wakeMicros = Long.MAX_VALUE;
    time.at(awakeFromMicros, this::drive);
  }

  public boolean isAsleep() {
    return time.nowMicros() < awakeFromMicros;
  }

  private long now() {
    return Math.max(time.nowMicros(), awakeFromMicros) - sleptMicros;
  }

  /** Runs a task outside whatever is running now, and then lets the engine send. */
  private void soon(Runnable task) {
    time.at(
        0,
        () -> {
          task.run();
          drive();
        });
  }

  private void drive() {
    if (isAsleep()) {
      return;
    }
    if (engine.timedOut(now())) {
      end(CloseReason.Kind.TIMED_OUT);
    }
    boolean sending = isOpen();
    while (sending) {
      sending = engine.sendNext(now());
    }
    long nextMicros = isOpen() ? Math.max(now() + 1, engine.nextWakeMicros(now())) : Long.MAX_VALUE;
    if (nextMicros < wakeMicros) {
      wakeMicros = nextMicros;
      time.at(
          nextMicros + sleptMicros,
          () -> {
            if (wakeMicros == nextMicros) {
              wakeMicros = Long.MAX_VALUE;
              drive();
            }
          });
    }
  }

  @Override
  public int overheadBytes() {
    return OVERHEAD_BYTES;
  }

  @Override
  public ByteBuffer startPacket(long packetNumber) {
    return ByteBuffer.allocate(1500 - OVERHEAD_BYTES);
  }

  @Override
  public void sendPacket(long packetNumber, ByteBuffer packet, Ecn ecn) {
    ByteBuffer frames = packet.duplicate().flip();
    lane.send(
        OVERHEAD_BYTES + frames.remaining(),
        false,
        time.nowMicros(),
        arrivalMicros -> {
          if (arrivalMicros != Link.LOST) {
            time.at(arrivalMicros, () -> peer().receive(packetNumber, frames));
          }
        });
  }

  private void receive(long packetNumber, ByteBuffer frames) {
    try {
      if (isOpen() && !cut && !isAsleep()) {
        engine.onPacket(packetNumber, frames, now(), now());
        drive();
      }
    } catch (ProtocolViolation e) {
      throw new AssertionError(e);
    }
  }

  @Override
  public void onConnectionFrame(int type, ByteBuffer frame) {}

  @Override
  void submit(long blockId, byte[] payload, Delivery delivery) {
    change(() -> engine.submit(blockId, payload, payload.length, delivery, now(), now()));
  }

  @Override
  void onEnded(CloseReason.Kind kind) {
    engine.close(now());
    if (kind == CloseReason.Kind.CLOSED_HERE && !cut) {
      peer().end(CloseReason.Kind.CLOSED_BY_PEER);
    }
  }

  /** Returns at once, and closes when the pending blocks have had their outcomes. */
  @Override
  public void close(Duration drainTimeout) {
    if (!isOpen() || drainTimeout.isNegative() || estimate().bufferedBytes() == 0) {
      close();
    } else {
      time.at(now() + 5_000, () -> close(drainTimeout.minusMillis(5)));
    }
  }

  @Override
  public ChangeResult update(long blockId, Delivery delivery) {
    return change(() -> engine.update(blockId, delivery, now()));
  }

  @Override
  public ChangeResult retreat(long blockId) {
    return change(() -> engine.retreat(blockId));
  }

  @Override
  public ChangeResult cancelIncoming(long blockId) {
    return change(() -> engine.cancelIncoming(blockId));
  }

  private ChangeResult change(Runnable change) {
    change.run();
    soon(() -> {});
    return ChangeResult.ACCEPTED;
  }

  @Override
  public NetworkEstimate estimate() {
    return engine.estimate(now());
  }

  @Override
  public long count(Counter counter) {
    return engine.counters().get(counter);
  }

  @Override
  public int maxBlockBytes() {
    return options.maxBlockBytes();
  }

  @Override
  public Set<Extension> extensions() {
    return agreement.extensions();
  }

  private final class Arrived implements ReceivedBlock {
    private final long id;
    private final byte[] data;
    private final Delivery delivery;
    private final long dueMicros;

    Arrived(long id, byte[] data, Delivery delivery, long dueMicros) {
      this.id = id;
      this.data = data;
      this.delivery = delivery;
      this.dueMicros = dueMicros;
    }

    @Override
    public long id() {
      return id;
    }

    @Override
    public byte[] data() {
      return data;
    }

    @Override
    public int sizeBytes() {
      return data.length;
    }

    @Override
    public Delivery delivery() {
      return delivery;
    }

    @Override
    public Optional<Duration> timeLeft() {
      return delivery.deadline().map(unused -> Duration.ofNanos(1000 * (dueMicros - now())));
    }
  }

  private final class Events implements EngineListener {
    private final Connection connection = VirtualConnection.this;

    @Override
    public void onDelivered(DeliveredBlock block) {
      soon(() -> listener.onDelivered(connection, block));
    }

    @Override
    public void onDropped(DroppedBlock block) {
      soon(() -> listener.onDropped(connection, block));
    }

    @Override
    public void onReceived(long blockId, byte[] data, Delivery delivery, long dueMicros) {
      soon(
          () -> {
            engine.release(1, data.length);
            listener.onBlock(connection, new Arrived(blockId, data, delivery, dueMicros));
          });
    }

    @Override
    public void onCancelled(CancelledBlock block) {
      soon(
          () -> {
            engine.release(1, 0);
            listener.onCancelled(connection, block);
          });
    }

    @Override
    public void onEstimate(NetworkEstimate estimate) {
      soon(() -> listener.onEstimate(connection, estimate));
    }
  }
}
