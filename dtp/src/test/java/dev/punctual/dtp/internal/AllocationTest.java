package dev.punctual.dtp.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A steady flow, in which each step is the time of one packet. */
class AllocationTest {
  private static final int BLOCK_BYTES = 16_000;
  private static final int ARRAY_HEADER_BYTES = 16;
  private static final int BLOCKS = 1_000;
  private static final int STEPS_PER_BLOCK = 20;
  private static final int STEPS_PER_ROUND_TRIP = 80;
  private static final long STEP_MICROS = 625;
  private static final long DEADLINE_MICROS = 70_000;

  private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private final BlockEnds ends = new BlockEnds();
  private final byte[] payload = new byte[BLOCK_BYTES];
  private final ByteBuffer packet = ByteBuffer.allocate(ends.path.packetRoomBytes);
  private final SentFrames[] inFlight = new SentFrames[STEPS_PER_ROUND_TRIP];
  private final boolean[] lost = new boolean[STEPS_PER_ROUND_TRIP];
  private final SplittableRandom random = new SplittableRandom(1);
  private long steps;

  /**
   * An object for each block would show in a thousand steps. A few come from the JVM itself, and
   * the 1 block in 20 that loses its first packet may gather in smaller arrays.
   */
  @ParameterizedTest
  @CsvSource({"0, 20", "0.05, 70"})
  void onlyTheBlocksThatAreDeliveredAreAllocated(double loss, int mostStepsWithGarbage)
      throws Exception {
    ends.path.bitsPerSecond = 8_000_000L * ends.path.packetRoomBytes / STEP_MICROS;
    ends.path.oneWayMicros = STEPS_PER_ROUND_TRIP * STEP_MICROS / 2;
    ends.path.lossFraction = loss;
    Arrays.setAll(inFlight, slot -> new SentFrames());
    stepsWithGarbage();

    assertThat(stepsWithGarbage()).isLessThanOrEqualTo(mostStepsWithGarbage);
    assertThat(ends.receivedBlocks).isGreaterThan(2 * BLOCKS * 9 / 10);
    assertThat(ends.rebuiltBytes > 0).isEqualTo(loss > 0);
  }

  private int stepsWithGarbage() throws ProtocolViolation {
    int count = 0;
    for (int step = 0; step < BLOCKS * STEPS_PER_BLOCK; step++) {
      long beforeBytes = threads.getCurrentThreadAllocatedBytes();
      step();
      long bytes = threads.getCurrentThreadAllocatedBytes() - beforeBytes;
      count += bytes % (BLOCK_BYTES + ARRAY_HEADER_BYTES) == 0 ? 0 : 1;
    }
    return count;
  }

  /** Settles the packet of a round trip ago, returns credit, and sends a packet if there is one. */
  private void step() throws ProtocolViolation {
    ends.nowMicros += STEP_MICROS;
    if (steps % STEPS_PER_BLOCK == 0) {
      ends.sender.add(
          steps / STEPS_PER_BLOCK, payload, BLOCK_BYTES, 1, DEADLINE_MICROS, 0, ends.nowMicros);
    }
    int slot = (int) (steps++ % STEPS_PER_ROUND_TRIP);
    SentFrames frames = inFlight[slot];
    if (lost[slot]) {
      ends.sender.onLost(frames);
    } else {
      ends.sender.onAcked(frames, ends.nowMicros - ends.path.oneWayMicros);
    }
    ends.receiver.write(packet.clear(), frames);
    ends.read(steps, packet.flip());
    frames.clear();
    ends.sender.expire(ends.nowMicros);
    ends.sender.write(packet.clear(), frames, ends.nowMicros);
    lost[slot] = random.nextDouble() < ends.path.lossFraction;
    if (!lost[slot]) {
      ends.read(steps, packet.flip());
    }
  }
}
