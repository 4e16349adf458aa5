package dev.punctual.internal.admission;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FrameRationTest {
  private static final int PACKET_BYTES = 1_400;

  @Test
  void aPeerOfTinyFramesCannotKeepTheLoopBehind() {
    FrameRation dense = new FrameRation();
    FrameRation call = new FrameRation();
    long nowMicros = 0;

    // For a second, twice the work that the loop can do, at half a microsecond a frame.
    for (long arrivalMicros = 0; arrivalMicros < 1_000_000; arrivalMicros += 50) {
      nowMicros = Math.max(nowMicros, arrivalMicros) + 2;
      if (dense.admits(arrivalMicros, nowMicros)) {
        dense.onPacket(200, PACKET_BYTES, nowMicros);
        nowMicros += 100;
      }
      assertThat(call.admits(arrivalMicros, nowMicros)).isTrue();
      call.onPacket(20, PACKET_BYTES, nowMicros);
      assertThat(nowMicros - arrivalMicros).isLessThan(2 * FrameRation.BEHIND_MICROS);
    }
  }

  @Test
  void aLoopThatKeepsUpReadsEverything() {
    FrameRation dense = new FrameRation();

    dense.onPacket(1_000, PACKET_BYTES, 0);

    assertThat(dense.admits(0, FrameRation.BEHIND_MICROS - 1)).isTrue();
    assertThat(dense.admits(0, FrameRation.BEHIND_MICROS)).isFalse();
    assertThat(dense.admits(0, 200_000)).isTrue();
  }
}
