package dev.punctual.internal.endpoint;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Enumeration;
import java.util.List;

/** Tells this host's network stack from every other, and stays the same across a restart. */
final class HostIdentity {
  private HostIdentity() {}

  /** Empty if the system offers nothing to tell by. */
  static String read() {
    return linuxStack() + hardwareAddress();
  }

  /** Containers share a kernel, and may have the same addresses on different hosts. */
  private static String linuxStack() {
    try {
      return new String(Files.readAllBytes(Paths.get("/proc/sys/kernel/random/boot_id")), US_ASCII)
          + Files.readSymbolicLink(Paths.get("/proc/self/ns/net"));
    } catch (IOException | SecurityException | UnsupportedOperationException notLinux) {
      return "";
    }
  }

  /** Of the first interface that has one, since later ones come and go. */
  private static String hardwareAddress() {
    try {
      Enumeration<NetworkInterface> found = NetworkInterface.getNetworkInterfaces();
      List<NetworkInterface> all = found == null ? List.of() : Collections.list(found);
      for (NetworkInterface each :
          all.stream()
              .sorted(Comparator.comparingInt(NetworkInterface::getIndex))
              .toArray(NetworkInterface[]::new)) {
        byte[] address = each.isLoopback() ? null : each.getHardwareAddress();
        if (address != null && address.length > 0) {
          return Arrays.toString(address);
        }
      }
      return "";
    } catch (IOException unreadable) {
      return "";
    }
  }
}
