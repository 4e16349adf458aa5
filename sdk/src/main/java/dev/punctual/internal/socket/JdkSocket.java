package dev.punctual.internal.socket;

import dev.punctual.internal.loop.Clock;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.PortUnreachableException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import org.jspecify.annotations.Nullable;

/** One channel of {@link JdkSockets}. */
final class JdkSocket implements Socket {
  static final int BATCH_DATAGRAMS = 64;

  private static final int ERRORS_IN_A_ROW_WHEN_BROKEN = 16;

  private final JdkSockets owner;
  private final DatagramChannel channel;
  private final Receiver receiver;
  private final InetSocketAddress local;
  private final boolean connected;

  // The reader's.
  private @Nullable FourTuple lastPath;
  private int errorsInARow;

  private JdkSocket(JdkSockets owner, DatagramChannel channel, Receiver receiver)
      throws IOException {
    this.owner = owner;
    this.channel = channel;
    this.receiver = receiver;
    local = (InetSocketAddress) channel.getLocalAddress();
    connected = channel.isConnected();
  }

  /** With {@code sharePort}, it binds beside a wildcard socket that lets it. */
  static JdkSocket bind(
      JdkSockets owner, InetSocketAddress local, boolean sharePort, Receiver receiver)
      throws IOException {
    DatagramChannel channel = Channels.openFor(local.getAddress(), owner.trafficClass);
    try {
      channel.setOption(StandardSocketOptions.SO_REUSEADDR, sharePort).bind(local);
      channel.setOption(StandardSocketOptions.SO_REUSEADDR, false);
      return new JdkSocket(owner, channel, receiver);
    } catch (IOException | RuntimeException e) {
      Channels.close(channel);
      throw e;
    }
  }

  static JdkSocket connect(
      JdkSockets owner, @Nullable InetAddress local, InetSocketAddress remote, Receiver receiver)
      throws IOException {
    forgetInterrupt();
    DatagramChannel channel = Channels.openFor(remote.getAddress(), owner.trafficClass);
    try {
      if (local != null) {
        channel.bind(new InetSocketAddress(local, 0));
      }
      return new JdkSocket(owner, channel.connect(remote), receiver);
    } catch (IOException | RuntimeException e) {
      Channels.close(channel);
      throw e;
    }
  }

  /** Takes over a channel that the application has opened, and closes it if that fails. */
  static JdkSocket adopt(
      JdkSockets owner, DatagramChannel channel, InetSocketAddress remote, Receiver receiver)
      throws IOException {
    forgetInterrupt();
    try {
      return new JdkSocket(
          owner, Channels.configure(channel, owner.trafficClass).connect(remote), receiver);
    } catch (IOException | RuntimeException e) {
      Channels.close(channel);
      throw e;
    }
  }

  @Override
  public InetSocketAddress localAddress() {
    return local;
  }

  @Override
  public void send(ByteBuffer datagram, FourTuple path, Ecn ecn) throws IOException {
    forgetInterrupt();
    if (connected) {
      channel.write(datagram);
    } else {
      channel.send(datagram, path.remote());
    }
  }

  @Override
  public boolean isOpen() {
    return channel.isOpen();
  }

  @Override
  public void close() {
    Channels.close(channel);
    owner.onClosed(this);
  }

  /** Whether other sockets may bind to this one's port. */
  void sharePort(boolean share) throws IOException {
    channel.setOption(StandardSocketOptions.SO_REUSEADDR, share);
  }

  void register(Selector selector) {
    try {
      channel.register(selector, SelectionKey.OP_READ, this);
    } catch (ClosedChannelException | CancelledKeyException closedMeanwhile) {
      // There is nothing to read.
    }
  }

  /** Hands the receiver what has arrived, up to a batch, and returns how many datagrams. */
  int readBatch(ByteBuffer buffer) {
    int datagrams = 0;
    try {
      while (datagrams < BATCH_DATAGRAMS && readOne(buffer)) {
        datagrams++;
      }
    } catch (IOException e) {
      // Anyone can forge "port unreachable", so no run of those shows a broken socket.
      boolean fromOutside = e instanceof PortUnreachableException;
      if (!fromOutside && ++errorsInARow == ERRORS_IN_A_ROW_WHEN_BROKEN) {
        close();
      }
      receiver.onError(e);
    } finally {
      receiver.onBatchEnd();
    }
    return datagrams;
  }

  private boolean readOne(ByteBuffer buffer) throws IOException {
    buffer.clear();
    InetSocketAddress from = channel.isOpen() ? (InetSocketAddress) channel.receive(buffer) : null;
    errorsInARow = 0;
    if (from == null) {
      return false;
    }
    if (lastPath == null || !lastPath.remote().equals(from)) {
      lastPath = new FourTuple(local, from);
    }
    buffer.flip();
    if (buffer.hasRemaining() && buffer.remaining() <= Sockets.MAX_DATAGRAM_BYTES) {
      receiver.onDatagram(buffer, lastPath, Clock.nowMicros(), Ecn.NOT_ECT);
    }
    return true;
  }

  /** On Android, an interrupt that a listener left on the loop would close the channel. */
  private static void forgetInterrupt() {
    Thread.interrupted();
  }
}
