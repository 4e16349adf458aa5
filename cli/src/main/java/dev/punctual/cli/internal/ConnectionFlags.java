package dev.punctual.cli.internal;

import dev.punctual.ConnectionOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The settings of a connection on real sockets, for clients and servers alike. */
public final class ConnectionFlags {
  private static final String KEY_LOG_VARIABLE = "SSLKEYLOGFILE";

  @Mixin EngineOptions engine = new EngineOptions();

  @Option(
      names = "--alpn",
      paramLabel = "NAME",
      description = "The application protocol, which both ends must share.")
  @Nullable String applicationProtocol;

  @Option(
      names = "--handshake-timeout",
      paramLabel = "D",
      description = "How long a handshake may take. Default: 10s.")
  @Nullable Duration handshakeTimeout;

  @Option(
      names = "--idle-timeout",
      paramLabel = "D",
      description = "How long the peer may be silent. Default: 15s.")
  @Nullable Duration idleTimeout;

  @Option(
      names = "--dscp",
      paramLabel = "N",
      description = "Mark UDP packets with this DSCP, from 0 to 63, such as 34 for AF41.")
  @Nullable Integer dscp;

  @Option(
      names = "--max-paths",
      paramLabel = "N",
      description = "How many paths a connection may use at once, from 1 to 8. Default: 4.")
  @Nullable Integer maxPaths;

  @Option(
      names = "--qlog",
      paramLabel = "DIR",
      description = "Write a qlog file for each connection into this folder.")
  @Nullable Path qlogDirectory;

  @Option(
      names = "--key-log",
      paramLabel = "FILE",
      description =
          "Append TLS secrets to this file, for Wireshark. Default: the file that the "
              + KEY_LOG_VARIABLE
              + " variable names, if any.")
  @Nullable Path keyLogFile;

  /** The SDK's defaults with the options that were given. */
  public ConnectionOptions options() {
    return applyTo(ConnectionOptions.defaults());
  }

  /** {@code base} with the options that were given. It makes the qlog folder. */
  public ConnectionOptions applyTo(ConnectionOptions base) {
    ConnectionOptions.Builder builder = engine.applyTo(base).toBuilder();
    try {
      if (applicationProtocol != null) {
        builder.applicationProtocol(applicationProtocol);
      }
      if (handshakeTimeout != null) {
        builder.handshakeTimeout(timeout("--handshake-timeout", handshakeTimeout));
      }
      if (maxPaths != null) {
        if (maxPaths < 1 || maxPaths > 8) {
          throw new BadInputException("--max-paths must be from 1 to 8");
        }
        builder.maxPaths(maxPaths);
      }
      if (idleTimeout != null) {
        builder.idleTimeout(timeout("--idle-timeout", idleTimeout));
      }
      if (dscp != null) {
        builder.dscp(dscp);
      }
    } catch (IllegalArgumentException bad) {
      throw new BadInputException(bad);
    }
    Path keyLog = keyLogFile != null ? keyLogFile : keyLogFromEnvironment();
    if (keyLog != null) {
      OutputFile.check(keyLog, List.of());
      builder.keyLogFile(keyLog);
    }
    if (qlogDirectory != null) {
      builder.qlogDirectory(writableFolder(qlogDirectory));
    }
    return builder.build();
  }

  private static Duration timeout(String option, Duration value) {
    if (value.toMillis() < 100 || value.compareTo(Duration.ofDays(1)) > 0) {
      throw new BadInputException(option + " must be from 100ms to 24h");
    }
    return value;
  }

  /** The variable may have been set long ago for another program, so its use is announced. */
  private static @Nullable Path keyLogFromEnvironment() {
    String name = ProcessInput.variable(KEY_LOG_VARIABLE);
    if (name == null || name.isEmpty()) {
      return null;
    }
    System.err.println("punctual: writing TLS secrets to " + name + " (" + KEY_LOG_VARIABLE + ")");
    return Path.of(name);
  }

  private static Path writableFolder(Path folder) {
    try {
      Files.delete(Files.createTempFile(Files.createDirectories(folder), "probe", null));
      return folder;
    } catch (IOException failure) {
      throw new BadInputException(
          "cannot write qlog files into "
              + folder
              + ": it must be a folder that can be made and written");
    }
  }
}
