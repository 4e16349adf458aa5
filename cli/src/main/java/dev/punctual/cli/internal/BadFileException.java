package dev.punctual.cli.internal;

import java.io.IOException;

/** A file's content cannot be used. The command prints the message and exits with 2. */
public class BadFileException extends IOException {
  public BadFileException(String message) {
    super(message);
  }
}
