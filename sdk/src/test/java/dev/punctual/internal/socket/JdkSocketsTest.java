package dev.punctual.internal.socket;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.testing.Await;
import dev.punctual.testing.CapturedLog;
import dev.punctual.testing.Loopback;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class JdkSocketsTest {
  @RegisterExtension final Loopback loopback = new Loopback();
  @RegisterExtension final CapturedLog log = new CapturedLog();
  private final BlockingQueue<FourTuple> paths = new LinkedBlockingQueue<>();

  /** Fails on a datagram of one byte. */
  private final Receiver receiver =
      new Receiver() {
        @Override
        public void onDatagram(ByteBuffer datagram, FourTuple path, long micros, Ecn ecn) {
          if (datagram.remaining() == 1) {
            throw new OutOfMemoryError("as if the heap were full");
          }
          paths.add(path);
        }

        @Override
        public void onBatchEnd() {}

        @Override
        public void onError(IOException error) {}
      };

  @Test
  void theReaderOutlivesAnErrorAndSkipsEmptyAndOversizedDatagrams() throws Exception {
    Sockets sockets = loopback.closeLater(new JdkSockets("test-reader", 0));
    Socket server = sockets.listen(Loopback.ANY_PORT, receiver);
    Socket client = sockets.connect(null, server.localAddress(), receiver);
    FourTuple up = new FourTuple(client.localAddress(), server.localAddress());

    for (int sizeBytes : new int[] {1, 0, Sockets.MAX_DATAGRAM_BYTES + 1, 100}) {
      client.send(ByteBuffer.allocate(sizeBytes), up, Ecn.NOT_ECT);
    }
    FourTuple down = Await.next(paths, "the last datagram");
    server.send(ByteBuffer.allocate(100), down, Ecn.NOT_ECT);

    assertThat(down).isEqualTo(new FourTuple(up.remote(), up.local()));
    assertThat(Await.next(paths, "the answer")).isEqualTo(up);
    assertThat(log.records).hasSize(1);
  }
}
