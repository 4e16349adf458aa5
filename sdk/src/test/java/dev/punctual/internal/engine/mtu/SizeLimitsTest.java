package dev.punctual.internal.engine.mtu;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.internal.engine.recovery.SentPacket;
import java.util.LinkedHashSet;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SizeLimitsTest {
  private record Limits(int ipAndUdpBytes, int firstHopBytes) implements SizeLimits {}

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          28 | 65536 | 8972 | 1228 | [1500, 1420, 1360, 1280]
          28 |  1400 | 8972 | 1228 | [1400, 1360, 1280]
          28 |  1260 | 8972 | 1228 | [1260]
          28 |  1000 | 8972 | 1228 | []
          48 |  1280 | 8972 | 1248 | [1280]
          48 |  1500 | 1350 | 1248 | [1398, 1360, 1280]
          48 |  1500 | 1200 | 1248 | []
          """)
  void startsAtTheHandshakesSizeAndNeverProbesPastTheInterfaceOrThePeer(
      int ipAndUdpBytes, int firstHopBytes, int peerPayloadBytes, int startBytes, String probes) {
    PacketSize size =
        new PacketSize(
            peerPayloadBytes, new Limits(ipAndUdpBytes, firstHopBytes), new JumboPackets(() -> 0));
    Set<Integer> probed = new LinkedHashSet<>();

    for (SentPacket probe = new SentPacket(); size.probeBytes() > 0; probe.number++) {
      probed.add(size.probeBytes());
      size.onProbeSent(probe);
      size.onLost(probe);
    }

    assertThat(size.bytes()).isEqualTo(startBytes);
    assertThat(probed).hasToString(probes);
  }
}
