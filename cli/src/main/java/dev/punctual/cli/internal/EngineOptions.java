package dev.punctual.cli.internal;

import dev.punctual.ConnectionOptions;
import dev.punctual.Extension;
import dev.punctual.gcc.Profile;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The settings that real and simulated connections share. */
public final class EngineOptions {
  @Option(
      names = "--profile",
      paramLabel = "NAME",
      converter = Choices.Profiles.class,
      description = "The congestion controller: default, or classic for WebRTC's GCC.")
  @Nullable Profile profile;

  @Option(names = "--l4s", description = "Ask the network for L4S, in place of classic ECN.")
  boolean l4s;

  @Option(
      names = "--scheduler",
      paramLabel = "NAME",
      converter = Choices.Schedulers.class,
      completionCandidates = Choices.Schedulers.class,
      description = "The order of sending: ${COMPLETION-CANDIDATES}.")
  @Nullable Scheduler scheduler;

  @Option(
      names = "--disable",
      paramLabel = "EXTENSION",
      split = ",",
      hideParamSyntax = true,
      converter = Choices.Extensions.class,
      completionCandidates = Choices.Extensions.class,
      description = "Do not offer these, separated by commas: ${COMPLETION-CANDIDATES}.")
  List<Extension> disabled = new ArrayList<>();

  @Option(
      names = "--enable",
      paramLabel = "EXTENSION",
      split = ",",
      hideParamSyntax = true,
      converter = Choices.Extensions.class,
      description = "Offer these. Only legacy-receive-timestamps is off by default.")
  List<Extension> enabled = new ArrayList<>();

  @Option(
      names = "--max-block",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "The largest block; the smaller of the two ends' values holds. Default: 2MiB.")
  @Nullable Integer maxBlockBytes;

  /** {@code base} with the options that were given. */
  public ConnectionOptions applyTo(ConnectionOptions base) {
    for (Extension extension : enabled) {
      if (disabled.contains(extension)) {
        throw new BadInputException(Choices.label(extension) + " is both enabled and disabled");
      }
    }
    ConnectionOptions.Builder builder =
        base.toBuilder()
            .enable(enabled.toArray(Extension[]::new))
            .disable(disabled.toArray(Extension[]::new));
    if (profile != null) {
      builder.congestionProfile(profile);
    }
    if (l4s) {
      builder.l4s(true);
    }
    if (scheduler != null) {
      builder.scheduling(scheduler::newPolicy);
    }
    if (maxBlockBytes != null) {
      if (maxBlockBytes == 0) {
        throw new BadInputException("--max-block must be at least 1B");
      }
      builder
          .maxBlockBytes(maxBlockBytes)
          .sendBufferBytes(Math.max(base.sendBufferBytes(), 4 * maxBlockBytes))
          .receiveBufferBytes(Math.max(base.receiveBufferBytes(), 4 * maxBlockBytes));
    }
    return builder.build();
  }
}
