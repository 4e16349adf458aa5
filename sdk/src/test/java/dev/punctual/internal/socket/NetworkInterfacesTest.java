package dev.punctual.internal.socket;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.NetworkInterface;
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
