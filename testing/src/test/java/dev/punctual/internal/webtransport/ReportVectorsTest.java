package dev.punctual.internal.webtransport;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.Delivery;
import dev.punctual.dtp.internal.SentFrames;
import dev.punctual.dtp.internal.send.SendCredit;
import dev.punctual.internal.http3.StreamOutput;
import dev.punctual.internal.http3.TwoWayStream;
import dev.punctual.testing.internal.BrowserVectors;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** The way up's bytes, which the browser's library is held to as well. */
class ReportVectorsTest {
  private static final int DATAGRAM_HEADER_BYTES = 3;

  @Test
  void greetingAndLabelGiveTheSharedReport() throws Exception {
    byte[] greeting = BrowserVectors.get("greeting");
    TwoWayStream stream = new TwoWayStream(4, new StreamOutput(4, new SendCredit(0, 0, 0), 0));
    stream.onData(0, ByteBuffer.wrap(greeting), greeting.length, false);
    Reports reports = new Reports(stream, 0, 1000);
    BlockLabel label = BlockLabel.read(ByteBuffer.wrap(BrowserVectors.get("label")));
    reports.onProgress(label, 1200);
    reports.runTimer(0);
    ByteBuffer packet = ByteBuffer.allocate(1200);
    reports.write(packet, new SentFrames());

    Delivery delivery = Delivery.within(Duration.ofMillis(300)).withPriority(4);
    assertThat(label).isEqualTo(new BlockLabel(5, 9_000_000, 10_000, delivery));
    assertThat(packet.flip().position(DATAGRAM_HEADER_BYTES))
        .isEqualTo(ByteBuffer.wrap(BrowserVectors.get("report")));
  }
}
