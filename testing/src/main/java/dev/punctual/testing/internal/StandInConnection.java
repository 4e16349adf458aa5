package dev.punctual.testing.internal;

import dev.punctual.CloseReason;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.Delivery;
import dev.punctual.PollResult;
import dev.punctual.SendResult;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;

/** What every stand-in does alike: it takes blocks while open, and closes once. */
public abstract class StandInConnection implements Connection {
  private record Result(boolean accepted, long blockId, Optional<Refusal> refusal)
      implements SendResult {}

  private record Closed(Kind kind, String message) implements CloseReason {}

  public final ConnectionListener listener;

  /** While this is set, the send buffer is full. */
  public boolean refusing;

  final VirtualTime time;
  private long nextBlockId;
  private boolean open = true;

  StandInConnection(VirtualTime time, ConnectionListener listener) {
    this.time = time;
    this.listener = listener;
  }

  abstract void submit(long blockId, byte[] payload, Delivery delivery);

  /** The connection has just closed, and the listener has yet to hear of it. */
  abstract void onEnded(CloseReason.Kind kind);

  @Override
  public SendResult send(ByteBuffer data, Delivery delivery) {
    if (refusing || !open) {
      return new Result(
          false,
          -1,
          Optional.of(open ? SendResult.Refusal.BUFFER_FULL : SendResult.Refusal.CLOSED));
    }
    byte[] payload = new byte[data.remaining()];
    data.duplicate().get(payload);
    long blockId = nextBlockId++;
    submit(blockId, payload, delivery);
    return new Result(true, blockId, Optional.empty());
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
  }

  /** Closes this end for any reason. The peer hears of it only if that is {@code CLOSED_HERE}. */
  public void end(CloseReason.Kind kind) {
    if (open) {
      open = false;
      onEnded(kind);
      time.at(0, () -> listener.onClosed(this, new Closed(kind, "closed")));
    }
  }

  @Override
  public InetSocketAddress remoteAddress() {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
  }

  @Override
  public PollResult poll(ByteBuffer target, Duration timeout) {
    throw new UnsupportedOperationException("virtual time cannot wait");
  }

  @Override
  public PollResult poll(long blockId, ByteBuffer target, Duration timeout) {
    return poll(target, timeout);
  }
}
