package dev.punctual.internal.engine.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SentPacketsTest {
  private static final int PACKETS = 10_000;

  @Test
  void packetsInFlightAreAllKept() {
    assertThat(recordsKept(true)).isEqualTo(PACKETS);
  }

  @Test
  void bareAcksThatThePeerNeverConfirmsAreNot() {
    assertThat(recordsKept(false)).isEqualTo(512);
  }

  private static long recordsKept(boolean ackEliciting) {
    SentPackets sent = new SentPackets();
    for (int count = 0; count < PACKETS; count++) {
      SentPacket packet = sent.nextRecord(Long.MIN_VALUE);
      packet.reset(sent.nextNumber(), count);
      packet.ackEliciting = ackEliciting;
      sent.add(packet);
    }
    return sent.nextNumber() - sent.oldestNumber();
  }
}
