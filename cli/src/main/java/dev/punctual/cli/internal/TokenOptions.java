package dev.punctual.cli.internal;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The token that a caller gives to be let into a room. */
public final class TokenOptions {
  private static final String VARIABLE = "PUNCTUAL_ROOM_TOKEN";

  @Option(
      names = "--token",
      paramLabel = "TOKEN",
      description = "The room's token, if it has one. Default: the " + VARIABLE + " variable.")
  @Nullable String token;

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "The same from a file, which other users cannot see in the list of processes.")
  @Nullable Path file;

  /** The token, or an empty string if none was given. */
  public String token() {
    if (token != null && file != null) {
      throw new BadInputException("give either --token or --token-file");
    }
    if (file != null) {
      return SecretFile.line(file);
    }
    return token != null ? token : Objects.requireNonNullElse(ProcessInput.variable(VARIABLE), "");
  }

  /** The files that the options name. */
  public List<Path> files() {
    return file == null ? List.of() : List.of(file);
  }
}
