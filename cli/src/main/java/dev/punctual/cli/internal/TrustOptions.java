package dev.punctual.cli.internal;

import dev.punctual.Trust;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a client checks the server's certificate. */
public final class TrustOptions {
  @Option(
      names = "--pin",
      paramLabel = "FINGERPRINT",
      description = "Trust only the certificate with this SHA-256 fingerprint. Repeat for several.")
  List<String> pins = new ArrayList<>();

  @Option(
      names = "--ca",
      paramLabel = "FILE",
      description = "Trust the authorities in this PEM file. Default: the system's.")
  @Nullable Path caFile;

  @Option(names = "--insecure", description = "Trust any server, and so anyone on the path.")
  boolean insecure;

  /** The trust that the options ask for. */
  public Trust trust() {
    if ((pins.isEmpty() ? 0 : 1) + (caFile != null ? 1 : 0) + (insecure ? 1 : 0) > 1) {
      throw new BadInputException("give only one of --pin, --ca and --insecure");
    }
    try {
      if (!pins.isEmpty()) {
        return Trust.pinned(pins);
      }
      if (caFile != null) {
        return Trust.caFile(caFile);
      }
      return insecure ? Trust.insecure() : Trust.system();
    } catch (IOException | IllegalArgumentException bad) {
      throw new BadInputException(bad);
    }
  }

  /** The files that the options name. */
  public List<Path> files() {
    return caFile == null ? List.of() : List.of(caFile);
  }
}
