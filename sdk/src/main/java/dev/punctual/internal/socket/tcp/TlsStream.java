package dev.punctual.internal.socket.tcp;

import static javax.net.ssl.SSLEngineResult.HandshakeStatus.NEED_TASK;
import static javax.net.ssl.SSLEngineResult.HandshakeStatus.NEED_WRAP;
import static javax.net.ssl.SSLEngineResult.HandshakeStatus.NOT_HANDSHAKING;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLEngineResult.HandshakeStatus;
import javax.net.ssl.SSLEngineResult.Status;
import javax.net.ssl.SSLException;

/** TLS inside a TCP connection. As that one's reader, it leaves it a record that is not whole. */
final class TlsStream implements ByteStream, ByteStream.Reader {
  private static final int RECORD_BYTES = 18 << 10;
  private static final ThreadLocal<ByteBuffer> RECORD =
      ThreadLocal.withInitial(() -> ByteBuffer.allocate(RECORD_BYTES));

  private final TcpStream tcp;
  private final SSLEngine engine;
  private Reader reader = in -> {};
  private boolean established;

  TlsStream(TcpStream tcp, SSLEngine engine) {
    this.tcp = tcp;
    this.engine = engine;
  }

  /** Takes the connection over from its reader. */
  void start() throws IOException {
    tcp.setReader(this);
    engine.beginHandshake();
    advanceHandshake();
  }

  @Override
  public void setReader(Reader reader) {
    this.reader = reader;
  }

  /** Records must reach the connection in the order in which they were sealed. */
  @Override
  public synchronized void write(ByteBuffer bytes) throws IOException {
    do {
      ByteBuffer record = RECORD.get().clear();
      SSLEngineResult result = engine.wrap(bytes, record);
      if (result.getStatus() != Status.OK || (record.position() == 0 && bytes.hasRemaining())) {
        throw new SSLException("TLS takes no more: " + result.getStatus());
      }
      tcp.write(record.flip());
    } while (bytes.hasRemaining());
  }

  @Override
  public void onBytes(ByteBuffer in) throws IOException {
    while (advanceHandshake() && in.hasRemaining() && tcp.isOpen()) {
      ByteBuffer plain = tcp.thread.decrypted.clear();
      SSLEngineResult result = engine.unwrap(in, plain);
      if (result.getStatus() == Status.BUFFER_UNDERFLOW) {
        return;
      } else if (result.getStatus() != Status.OK) {
        throw new EOFException("the peer closed TLS");
      }
      for (plain.flip(); plain.hasRemaining() && tcp.isOpen(); ) {
        reader.onBytes(plain);
      }
    }
  }

  /** Does all that needs nothing from the peer. Returns false if it has paused for a slow task. */
  private boolean advanceHandshake() throws IOException {
    HandshakeStatus status;
    while ((status = engine.getHandshakeStatus()) == NEED_WRAP) {
      write(ByteBuffer.allocate(0));
    }
    if (status == NEED_TASK && established) {
      throw new SSLException("the peer began a second TLS handshake");
    } else if (status == NEED_TASK) {
      tcp.pauseFor(this::runTasks);
      return false;
    } else if (status == NOT_HANDSHAKING && !established) {
      established = true;
      reader.onConnected();
    }
    return true;
  }

  private void runTasks() {
    for (Runnable task; (task = engine.getDelegatedTask()) != null; ) {
      task.run();
    }
  }
}
