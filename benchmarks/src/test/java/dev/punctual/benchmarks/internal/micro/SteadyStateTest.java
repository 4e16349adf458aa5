package dev.punctual.benchmarks.internal.micro;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.benchmarks.internal.measure.Jvm;
import dev.punctual.gcc.Profile;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One object for each ACK would come to tens of kilobytes here. */
class SteadyStateTest {
  private static final int ACKS = 5_000;
  private static final long ROOM_TO_GROW_BYTES = 16_000;

  @ParameterizedTest
  @EnumSource(Profile.class)
  void theControllerAllocatesNothing(Profile profile) {
    ControlledFlow flow = new ControlledFlow(profile);
    Jvm.allocatedBy(flow::exchangeOneAck, ACKS);

    assertThat(Jvm.allocatedBy(flow::exchangeOneAck, ACKS)).isLessThan(ROOM_TO_GROW_BYTES);
  }
}
