package dev.punctual.dtp.internal;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.FINAL_SIZE_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.FLOW_CONTROL_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.STREAM_LIMIT_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.STREAM_STATE_ERROR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.punctual.dtp.internal.fec.ReedSolomon;
import dev.punctual.dtp.internal.frame.RepairHeader;
import dev.punctual.dtp.internal.frame.StreamIds;
import java.nio.ByteBuffer;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** What the receiver does with frames that no honest sender writes. */
class MisbehavingSenderTest {
  private final Pipe pipe = new Pipe();
  private final byte[] payload = new byte[2 * Pipe.MAX_BLOCK_BYTES];

  MisbehavingSenderTest() {
    new Random(9).nextBytes(payload);
  }

  @Test
  void dataPastAnyCreditIsAnError() throws Exception {
    assertFails(FLOW_CONTROL_ERROR, () -> data(0, Pipe.MAX_BLOCK_BYTES, 1, false));
    assertFails(STREAM_LIMIT_ERROR, () -> data(Pipe.WINDOW_BLOCKS, 0, 1, false));
    data(0, Pipe.MAX_BLOCK_BYTES - 1, 1, false);
    data(1, Pipe.MAX_BLOCK_BYTES - 1, 1, false);
    assertFails(FLOW_CONTROL_ERROR, () -> data(2, 0, 1, false));
  }

  @Test
  void streamsOfTheWrongKindAreErrors() {
    assertFails(STREAM_LIMIT_ERROR, () -> pipe.receiver.onResetStream(0, 0));
    assertFails(STREAM_STATE_ERROR, () -> pipe.receiver.onResetStream(1, 0));
    assertFails(STREAM_STATE_ERROR, () -> pipe.receiver.onResetStream(3, 0));
    assertFails(STREAM_STATE_ERROR, () -> pipe.sender.onStopSending(2));
  }

  @Test
  void aSizeThatChangesIsAnError() throws Exception {
    data(0, 90, 10, true);

    assertFails(FINAL_SIZE_ERROR, () -> data(0, 100, 1, false));
    assertFails(FINAL_SIZE_ERROR, () -> data(0, 10, 10, true));
    assertFails(FINAL_SIZE_ERROR, () -> pipe.receiver.onResetStream(stream(0), 99));
  }

  @Test
  void aBlockInEndlessPiecesIsAnError() {
    assertFails(
        PROTOCOL_VIOLATION,
        () -> {
          for (int offset = 0; offset < 1_000; offset += 2) {
            data(0, offset, 1, false);
          }
        });
  }

  @Test
  void endlessRepairGroupsAreAnError() {
    assertFails(
        PROTOCOL_VIOLATION,
        () -> {
          for (int group = 0; group < 5_000; group++) {
            repair(group % 50, group / 50 * 4, 4, 2, 2);
          }
        });
  }

  @Test
  void duplicateInconsistentAndLateSymbolsDoNoHarm() throws Exception {
    data(0, 200, 100, true);
    repair(0, 0, 300, 3, 3);
    repair(0, 0, 300, 3, 3);
    repair(0, 0, 300, 2, 3);
    repair(0, 50, 250, 3, 4);
    assertThat(pipe.received).isEmpty();

    repair(0, 0, 300, 3, 4);
    repair(0, 0, 300, 3, 5);

    assertThat(pipe.received.get(0L)).hasSize(300);
    assertThat(payload).startsWith(pipe.received.get(0L));
  }

  @Test
  void aStreamThatOutgrowsTheLargestBlockIsStopped() throws Exception {
    pipe.add(10, 0, 1_000_000);
    pipe.receiver.onStreamDataBlocked(stream(0), Pipe.MAX_BLOCK_BYTES);

    pipe.deliverAll();

    assertThat(pipe.dropped).containsKey(0L);
    assertThat(pipe.cancelled).containsKey(0L);
  }

  private void data(long blockId, int offset, int lengthBytes, boolean fin)
      throws ProtocolViolation {
    pipe.receiver.onStream(
        stream(blockId), offset, ByteBuffer.wrap(payload, offset, lengthBytes), lengthBytes, fin);
  }

  private void repair(long blockId, int offset, int sizeBytes, int sources, int index)
      throws ProtocolViolation {
    RepairHeader header = new RepairHeader();
    header.streamId = stream(blockId);
    header.group.set(offset, sizeBytes, sources, 4);
    header.index = index;
    byte[] symbol = new byte[header.group.symbolBytes()];
    new ReedSolomon().encode(header.group, payload, index - sources, symbol, 0);
    pipe.receiver.onRepair(header, ByteBuffer.wrap(symbol));
  }

  private static long stream(long blockId) {
    return StreamIds.CLIENT.outgoingStream(blockId);
  }

  private static void assertFails(ProtocolViolation.Code code, Executable frame) {
    assertThat(assertThrows(ProtocolViolation.class, frame).code()).isEqualTo(code);
  }
}
