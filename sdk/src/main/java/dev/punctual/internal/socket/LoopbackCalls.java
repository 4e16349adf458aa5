package dev.punctual.internal.socket;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Linux answers on all of 127.0.0.0/8, and Debian names the host 127.0.1.1, but no interface lists
 * those addresses. Whoever calls one is on this host, so the system's table of sockets shows which.
 */
final class LoopbackCalls {
  private static final List<String> TABLES = List.of("/proc/net/udp", "/proc/net/udp6");
  private static final int WORD_DIGITS = 8;

  private LoopbackCalls() {}

  /** The loopback address that the caller's socket is connected to, or null if that is unknown. */
  static @Nullable InetAddress addressCalledBy(InetSocketAddress caller, int port) {
    if (!caller.getAddress().isLoopbackAddress()) {
      return null;
    }
    String from = portSuffix(caller.getPort());
    String to = portSuffix(port);
    for (String table : TABLES) {
      try (BufferedReader rows = Files.newBufferedReader(Paths.get(table), US_ASCII)) {
        for (String row; (row = rows.readLine()) != null; ) {
          // A row starts "12: 0100007F:C3A1 0200007F:1151": its number, local end and remote end.
          String[] cells = row.contains(from) ? row.trim().split(" ", 4) : new String[0];
          if (cells.length == 4 && cells[1].endsWith(from) && cells[2].endsWith(to)) {
            InetAddress called = parse(cells[2].substring(0, cells[2].length() - to.length()));
            return called.isLoopbackAddress() ? called : null;
          }
        }
      } catch (IOException | RuntimeException notLinux) {
        return null;
      }
    }
    return null;
  }

  private static String portSuffix(int port) {
    return String.format(Locale.ROOT, ":%04X", port);
  }

  /** The table prints an address as 32-bit words, each in the machine's byte order. */
  private static InetAddress parse(String hex) throws IOException {
    byte[] address = new byte[hex.length() / 2];
    ByteBuffer words = ByteBuffer.wrap(address).order(ByteOrder.nativeOrder());
    for (int start = 0; start < hex.length(); start += WORD_DIGITS) {
      words.putInt((int) Long.parseLong(hex.substring(start, start + WORD_DIGITS), 16));
    }
    return InetAddress.getByAddress(address);
  }
}
