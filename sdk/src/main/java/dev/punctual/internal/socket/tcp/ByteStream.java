package dev.punctual.internal.socket.tcp;

import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;

/** Bytes both ways: a TCP connection, or TLS inside one. */
interface ByteStream {
  /** Takes what the peer sends, on the {@link TcpThread}. An exception closes the connection. */
  interface Reader {
    /** The stream can now be written to. */
    default void onConnected() throws IOException {}

    /** Takes all of the bytes, unless it sets another reader, which then gets the rest. */
    void onBytes(ByteBuffer in) throws IOException;
  }

  /** Something to do that may fail the connection. */
  interface Step {
    void run() throws IOException;
  }

  /** A reader that waits for its turn to speak first. */
  static Reader whenConnected(Step step) {
    return new Reader() {
      @Override
      public void onConnected() throws IOException {
        step.run();
      }

      @Override
      public void onBytes(ByteBuffer in) throws IOException {
        throw new ProtocolException("the peer spoke out of turn");
      }
    };
  }

  void setReader(Reader reader);

  /** Takes all of the bytes, and never waits. Any thread may call it. */
  void write(ByteBuffer bytes) throws IOException;
}
