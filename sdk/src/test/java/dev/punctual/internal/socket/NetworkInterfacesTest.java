package dev.punctual.internal.socket;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.internal.socket.NetworkInterfaces.Entry;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@SuppressWarnings("AddressSelection") // Literal addresses.
class NetworkInterfacesTest {
  @Test
  void aPeerOnLoopbackHasThatInterfacesMtu() throws Exception {
    InetAddress peer = InetAddress.getLoopbackAddress();

    assertThat(NetworkInterfaces.read().neighbourMtuBytes(peer))
        .isEqualTo(Math.max(0, NetworkInterface.getByInetAddress(peer).getMTU()));
  }

  @Test
  void aPeerBehindARouterHasNone() throws Exception {
    assertThat(NetworkInterfaces.read().neighbourMtuBytes(InetAddress.getByName("2001:db8:77::1")))
        .isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "10.0.0.5, 192.0.2.1, 1500",
    "172.16.0.2, 192.0.2.1, 1380",
    "10.0.0.5, 172.16.0.9, 1380",
    "127.0.0.1, 127.0.0.2, 65536",
    "198.51.100.7, 192.0.2.1, 1380",
    "0.0.0.0, 192.0.2.1, 1380"
  })
  void theFirstHopIsThePeersLinkOrTheLocalAddressesOrElseTheSmallest(
      String local, String peer, int mtuBytes) throws Exception {
    List<Entry> entries =
        List.of(
            new Entry(InetAddress.getByName("127.0.0.1"), 8, 65_536, true),
            new Entry(InetAddress.getByName("198.51.100.7"), 32, 65_536, true),
            new Entry(InetAddress.getByName("10.0.0.5"), 24, 1500, false),
            new Entry(InetAddress.getByName("172.16.0.2"), 24, 1380, false));

    assertThat(
            new NetworkInterfaces(entries, 0)
                .firstHopMtuBytes(InetAddress.getByName(local), InetAddress.getByName(peer)))
        .isEqualTo(mtuBytes);
  }

  @ParameterizedTest
  @CsvSource({
    "10.0.16.1, 10.0.31.255, 20, true",
    "10.0.16.1, 10.0.32.1, 20, false",
    "10.0.0.1, 10.0.0.1, 32, true",
    "10.0.0.1, 10.0.0.1, 0, false",
    "10.0.0.1, 10.0.0.1, 128, false",
    "fd00::1, fd00::ffff, 64, true",
    "fd00::1, fd00:0:0:1::1, 64, false",
    "a00::1, 10.0.0.1, 8, false"
  })
  void comparesOnlyThePrefix(String own, String peer, int prefixBits, boolean shared)
      throws Exception {
    assertThat(
            NetworkInterfaces.sharePrefix(
                InetAddress.getByName(own), InetAddress.getByName(peer), prefixBits))
        .isEqualTo(shared);
  }
}
