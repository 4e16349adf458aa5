package dev.punctual.fuzz.internal;

import dev.punctual.internal.endpoint.PathsFuzzer;
import dev.punctual.internal.kwik.HandshakeFuzzer;
import dev.punctual.internal.media.MediaFuzzer;
import dev.punctual.internal.socket.tcp.TunnelFuzzer;
import dev.punctual.internal.tls.KeysFuzzer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** Writes the valid inputs that each target starts from into the folder named by the argument. */
public final class Seeds {
  private Seeds() {}

  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[0]);
    write(folder.resolve("engine"), EngineFuzzer.seeds());
    write(folder.resolve("parameters"), ParametersFuzzer.seeds());
    write(folder.resolve("paths"), PathsFuzzer.seeds());
    write(folder.resolve("packets"), PacketsFuzzer.seeds());
    write(folder.resolve("handshake"), HandshakeFuzzer.seeds());
    write(folder.resolve("media"), MediaFuzzer.seeds());
    write(folder.resolve("keys"), KeysFuzzer.seeds());
    write(folder.resolve("traces"), TracesFuzzer.seeds());
    write(folder.resolve("webtransport"), WebTransportFuzzer.seeds());
    write(folder.resolve("qpack"), QpackFuzzer.seeds());
    write(folder.resolve("tunnel"), TunnelFuzzer.seeds());
  }

  /** An input for each string of hexadecimal digits, which may have spaces. */
  public static List<byte[]> hex(String... inputs) {
    return Stream.of(inputs)
        .map(digits -> HexFormat.of().parseHex(digits.replace(" ", "")))
        .toList();
  }

  private static void write(Path folder, List<byte[]> seeds) throws IOException {
    Files.createDirectories(folder);
    for (int seed = 0; seed < seeds.size(); seed++) {
      Files.write(folder.resolve("seed-" + seed), seeds.get(seed));
    }
  }
}
