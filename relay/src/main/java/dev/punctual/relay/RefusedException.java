package dev.punctual.relay;

/** An {@link Authorizer} turns a caller away. */
public final class RefusedException extends Exception {
  private static final long serialVersionUID = 1;

  /** The caller is told the reason, cut to 255 characters. */
  public RefusedException(String reason) {
    super(reason);
  }
}
