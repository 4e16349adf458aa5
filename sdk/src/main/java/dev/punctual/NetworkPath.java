package dev.punctual;

import java.net.InetSocketAddress;

/**
 * One of the ways by which a client's connection reaches its server. Any thread may call it, and no
 * call waits.
 *
 * <p>Applications do not implement this interface; later releases may add methods.
 */
public interface NetworkPath extends AutoCloseable {
  /** How a path stands. Later releases may add constants. */
  enum State {
    /** The server has not answered on it yet, or allows no more paths. It keeps trying. */
    OPENING,
    /** The server answers on it. */
    OPEN,
    /** An answer is overdue. It is used again as soon as one comes. */
    SILENT,
    /** It was closed, its socket has broken, or the connection has ended. */
    CLOSED
  }

  /** How it stands now. */
  State state();

  /** This end's address on it. */
  InetSocketAddress localAddress();

  /** The server's address on it. */
  InetSocketAddress remoteAddress();

  /**
   * Whether it is the {@linkplain Client.Builder#tcpFallback fallback}, which the connection opens
   * and closes by itself.
   */
  boolean usesTcp();

  /** See {@link #setBackup}. */
  boolean isBackup();

  /**
   * A backup carries blocks, either way, only while no other path answers. It suits a metered link.
   */
  void setBackup(boolean backup);

  /** The UDP payload that has been sent on it. */
  long sentBytes();

  /** The UDP payload that has been received on it. */
  long receivedBytes();

  /**
   * Stops using it. What is under way goes again by the others. A connection keeps its last open
   * path until another has taken its place. Closing twice does nothing.
   */
  @Override
  void close();
}
