import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ProtocolFamily;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.Pipe;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.channels.spi.AbstractSelectableChannel;
import java.nio.channels.spi.AbstractSelector;
import java.nio.channels.spi.SelectorProvider;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;

/**
 * The JDK's channels under Android's rules for selectors: {@code select} holds a lock that {@code
 * register} and {@code close} wait for, and its forms with an action do not exist.
 */
public final class AndroidSelectors extends SelectorProvider {
  /** A file that is written once a registration has gone through one of these selectors. */
  private static final String PROOF_PROPERTY = "android.selectors.proof";

  private final SelectorProvider host = sun.nio.ch.DefaultSelectorProvider.get();

  /** Exits with 0 only if a registration does wait for a selection, and ends with it. */
  public static void main(String[] unused) throws Exception {
    Locking selector = (Locking) Selector.open();
    DatagramChannel channel = DatagramChannel.open();
    channel.configureBlocking(false);
    Thread selecting = new Thread(() -> unchecked(selector::select));
    Thread registering =
        new Thread(() -> unchecked(() -> channel.register(selector, SelectionKey.OP_READ)));
    selecting.start();
    while (!selector.keySet.isLocked()) {
      Thread.sleep(1);
    }
    registering.start();
    while (registering.isAlive() && !selector.keySet.hasQueuedThread(registering)) {
      Thread.sleep(1);
    }
    boolean waited = registering.isAlive();
    selector.wakeup();
    registering.join();
    System.exit(waited ? 0 : 1);
  }

  @Override
  public AbstractSelector openSelector() throws IOException {
    return new Locking(this, host.openSelector());
  }

  @Override
  public DatagramChannel openDatagramChannel() throws IOException {
    return host.openDatagramChannel();
  }

  @Override
  public DatagramChannel openDatagramChannel(ProtocolFamily family) throws IOException {
    return host.openDatagramChannel(family);
  }

  @Override
  public Pipe openPipe() throws IOException {
    return host.openPipe();
  }

  @Override
  public ServerSocketChannel openServerSocketChannel() throws IOException {
    return host.openServerSocketChannel();
  }

  @Override
  public SocketChannel openSocketChannel() throws IOException {
    return host.openSocketChannel();
  }

  private interface Io<T> {
    T call() throws IOException;
  }

  private static <T> T unchecked(Io<T> io) {
    try {
      return io.call();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static final class Locking extends AbstractSelector {
    final ReentrantLock keySet = new ReentrantLock();

    private final Selector real;

    Locking(SelectorProvider provider, Selector real) {
      super(provider);
      this.real = real;
    }

    @Override
    protected SelectionKey register(AbstractSelectableChannel channel, int ops, Object attachment) {
      String proof = System.getProperty(PROOF_PROPERTY);
      if (proof != null) {
        unchecked(() -> Files.writeString(Path.of(proof), "used"));
      }
      try {
        return locked(() -> channel.register(real, ops, attachment));
      } catch (ClosedChannelException closedMeanwhile) {
        throw new CancelledKeyException();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public int select() throws IOException {
      return locked(real::select);
    }

    @Override
    public int select(long timeoutMillis) throws IOException {
      return locked(() -> real.select(timeoutMillis));
    }

    @Override
    public int selectNow() throws IOException {
      return locked(real::selectNow);
    }

    @Override
    public int select(Consumer<SelectionKey> action, long timeoutMillis) {
      throw new NoSuchMethodError("select(Consumer) needs API level 33");
    }

    @Override
    public int selectNow(Consumer<SelectionKey> action) {
      throw new NoSuchMethodError("selectNow(Consumer) needs API level 33");
    }

    @Override
    public Set<SelectionKey> keys() {
      return real.keys();
    }

    @Override
    public Set<SelectionKey> selectedKeys() {
      return real.selectedKeys();
    }

    @Override
    public Selector wakeup() {
      real.wakeup();
      return this;
    }

    @Override
    protected void implCloseSelector() throws IOException {
      real.wakeup();
      locked(
          () -> {
            real.close();
            return null;
          });
    }

    private <T> T locked(Io<T> io) throws IOException {
      keySet.lock();
      try {
        return io.call();
      } finally {
        keySet.unlock();
      }
    }
  }
}
