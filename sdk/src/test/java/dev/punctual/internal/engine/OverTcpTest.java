package dev.punctual.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.punctual.Counter;
import dev.punctual.Delivery;
import dev.punctual.Extension;
import dev.punctual.dtp.internal.ProtocolViolation;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the engine leaves to TCP, beside what it does over UDP. */
class OverTcpTest {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void silenceIsProbedWithoutResending(boolean overTcp) throws Exception {
    ScriptedPeer peer = peer(overTcp);
    peer.submit(500, Delivery.reliable());

    peer.pass(2_000_000);

    assertThat(peer.packets).hasSizeGreaterThan(3);
    assertThat(peer.carrying("STREAM").size() == 1).isEqualTo(overTcp);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void whatThePeerSkippedIsResentButEarnsNoRepair(boolean overTcp) throws Exception {
    ScriptedPeer peer = peer(overTcp);

    for (int block = 0; block < 50; block++) {
      long first = peer.packets.size();
      peer.submit(6000, Delivery.reliable());
      peer.pass(ScriptedPeer.ROUND_TRIP_MICROS);
      peer.send(ScriptedPeer.ack(first + 1, peer.last().number()));
      peer.pass(ScriptedPeer.ROUND_TRIP_MICROS);
      peer.send(ScriptedPeer.ack(first + 1, peer.last().number()));
    }
    peer.submit(6000, Delivery.within(Duration.ofMillis(40)));

    assertThat(peer.engine.counters().get(Counter.RESENT_BYTES)).isPositive();
    assertThat(peer.engine.counters().get(Counter.REPAIR_BYTES) == 0).isEqualTo(overTcp);
  }

  @ParameterizedTest
  @CsvSource({"8, 200, 73000", "8, 1000, 193000", "8, 100, 68000", "100, 200, 192000"})
  void aStallIsGivenARoundTripAndAPartOfTheDeadline(int megabits, int deadlineMillis, int bytes)
      throws Exception {
    ScriptedPeer peer = new ScriptedPeer();
    peer.overTcp = true;
    peer.bitsPerSecond = megabits * 1_000_000L;
    peer.engine.firstPath().onMigrated(peer.nowMicros);

    for (int block = 0; block < 30; block++) {
      peer.submit(10_000, Delivery.within(Duration.ofMillis(deadlineMillis)));
    }

    int sentBytes = peer.packets.stream().mapToInt(ScriptedPeer.Packet::wireBytes).sum();
    assertThat(sentBytes).isCloseTo(bytes, within(1300));
  }

  private static ScriptedPeer peer(boolean overTcp) throws ProtocolViolation {
    ScriptedPeer peer = new ScriptedPeer(Extension.BLOCK_INFO, Extension.REDUNDANCY);
    peer.overTcp = overTcp;
    peer.engine.firstPath().onMigrated(peer.nowMicros);
    return peer;
  }
}
