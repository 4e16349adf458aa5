package dev.punctual;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.testing.internal.VirtualConnection;
import dev.punctual.testing.internal.VirtualNetwork;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Android's monotonic clock stops in deep sleep, so on waking the two ends' clocks have parted. */
class DeepSleepTest {
  private static final int BLOCKS_PER_SECOND = 30;
  private static final Delivery DELIVERY = Delivery.within(ofMillis(200));

  private final VirtualNetwork network = new VirtualNetwork(1);
  private final End phone = new End();
  private final End server = new End();

  private static final class End implements ConnectionListener {
    final List<Duration> timesLeft = new ArrayList<>();

    @Override
    public void onBlock(Connection connection, ReceivedBlock block) {
      timesLeft.add(block.timeLeft().orElseThrow());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {50, 300, 2_000, 9_000})
  void soonAfterWakingBlocksAreOnTimeAndTimedTruly(int sleepMillis) {
    ConnectionOptions options = ConnectionOptions.defaults();
    LinkSpec link = LinkSpec.rate(4e6).delay(ofMillis(20)).queue(ofMillis(300));
    VirtualConnection connection = network.connect(phone, options, server, options, link);
    network.every(
        BLOCKS_PER_SECOND,
        unused -> {
          connection.peer().send(new byte[2_000], DELIVERY);
          if (!connection.isAsleep()) {
            connection.send(new byte[2_000], DELIVERY);
          }
        });
    network.advanceMillis(5_000);

    connection.sleep(ofMillis(sleepMillis));
    network.advanceMillis(sleepMillis + 1_500);
    phone.timesLeft.clear();
    server.timesLeft.clear();
    network.advanceMillis(2_000);

    for (End end : List.of(phone, server)) {
      assertThat(end.timesLeft).hasSizeGreaterThanOrEqualTo(2 * BLOCKS_PER_SECOND - 3);
      assertThat(Collections.min(end.timesLeft)).isPositive();
      assertThat(Collections.max(end.timesLeft)).isBetween(ofMillis(165), ofMillis(180));
    }
  }
}
