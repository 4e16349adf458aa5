package dev.punctual.lab.internal.trace;

import dev.punctual.cli.internal.BadFileException;
import java.nio.file.Path;

/** A trace cannot be used. The message names the file, the line if there is one, and the cause. */
public final class TraceException extends BadFileException {
  public TraceException(Path file, String cause) {
    super(file + ": " + cause);
  }

  public TraceException(Path file, int line, String cause) {
    super(file + ", line " + line + ": " + cause);
  }
}
