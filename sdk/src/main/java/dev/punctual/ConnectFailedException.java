package dev.punctual;

import dev.punctual.internal.packet.Ending;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** {@link Client#connect} could not make a connection. */
public final class ConnectFailedException extends IOException {
  private static final long serialVersionUID = 1;

  private final CloseReason.Kind kind;
  private final String cause;
  private final CloseReason.@Nullable Refusal refusal;

  ConnectFailedException(String server, CloseReason reason) {
    super("cannot connect to " + server + ": " + reason.message());
    kind = reason.kind();
    cause = reason.message();
    refusal = reason.refusal().orElse(null);
  }

  /** Why not. */
  public CloseReason reason() {
    return refusal == null ? new Ending(kind, cause) : Ending.refused(refusal, cause);
  }
}
