package dev.punctual.internal.endpoint;

import static dev.punctual.internal.wire.QuicFrameType.RETIRE_CONNECTION_ID;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.kwik.Established;
import dev.punctual.internal.kwik.PreferredAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Each of the peer's IDs is one byte: its sequence number. */
class ConnectionIdsTest {
  private static final long PROBE_TIMEOUT_MICROS = 100_000;

  private final List<Integer> retired = new ArrayList<>();
  private ConnectionIds ids = start(null);

  @Test
  void theOldIdIsRetiredThreeProbeTimeoutsAfterTheNewPathCarriedAPacket() throws Exception {
    offer(1, 0);

    ids.moveToSpare(50);
    ids.retireIfDue(49, PROBE_TIMEOUT_MICROS, 0);
    ids.retireIfDue(49, PROBE_TIMEOUT_MICROS, 5_000_000);
    ids.retireIfDue(50, PROBE_TIMEOUT_MICROS, 6_000_000);
    ids.retireIfDue(60, PROBE_TIMEOUT_MICROS, 6_299_999);

    assertThat(ids.peerId()).containsExactly(1);
    assertThat(retired).isEmpty();
    assertThat(ids.retireMicros()).isEqualTo(6_300_000);
    ids.retireIfDue(60, PROBE_TIMEOUT_MICROS, 6_300_000);
    assertThat(retired).containsExactly(0);
  }

  @Test
  void whatThePeerAsksToHaveRetiredGoesAtOnceAndARepeatedOfferDoesNot() throws Exception {
    offer(1, 0);
    offer(2, 0);
    ids.moveToSpare(1);
    ids.moveToSpare(2);

    offer(1, 0);
    assertThat(retired).isEmpty();
    offer(3, 3);

    assertThat(retired).containsExactly(0, 1, 2);
    assertThat(ids.peerId()).containsExactly(3);
  }

  @Test
  void thePreferredAddressesIdIsUsedCountedAndRetiredLikeAnyOther() throws Exception {
    ids = start(new PreferredAddress(new byte[] {1}, new byte[16]));
    offer(2, 0);
    offer(3, 0);

    ids.moveToSpare(1);
    assertThat(ids.peerId()).containsExactly(1);
    offer(4, 2);
    offer(5, 2);

    assertThat(retired).containsExactly(0, 1);
    assertThatThrownBy(() -> offer(6, 2)).hasMessageContaining("too many");
  }

  private void offer(int sequence, int retirePriorTo) throws ProtocolViolation {
    byte[] start = {(byte) sequence, (byte) retirePriorTo, 1, (byte) sequence};
    ids.onNew(ByteBuffer.allocate(start.length + 16).put(start).rewind());
  }

  private ConnectionIds start(PreferredAddress preferred) {
    return new ConnectionIds(
        0,
        new Established(null, null, null, new byte[8], new byte[1], null, preferred, 2, true, 0),
        null,
        byte[]::new,
        frame -> {
          assertThat(frame[0]).isEqualTo((byte) RETIRE_CONNECTION_ID);
          retired.add((int) frame[1]);
        });
  }
}
