package dev.punctual.cli.internal;

/** An argument or a file cannot be used. The command prints the message and exits with 2. */
public final class BadInputException extends RuntimeException {
  public BadInputException(String message) {
    super(message);
  }

  /** Takes its message from a cause that already names the file and what is wrong with it. */
  public BadInputException(Exception cause) {
    super(cause.getMessage(), cause);
  }
}
