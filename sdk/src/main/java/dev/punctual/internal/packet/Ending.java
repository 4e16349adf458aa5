package dev.punctual.internal.packet;

import dev.punctual.CloseReason;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Why a connection ended. */
public record Ending(CloseReason.Kind kind, String message, CloseReason.@Nullable Refusal why)
    implements CloseReason {

  public Ending(Kind kind, String message) {
    this(kind, message, kind == Kind.REFUSED ? Refusal.TURNED_AWAY : null);
  }

  public static Ending refused(Refusal why, String message) {
    return new Ending(Kind.REFUSED, message, why);
  }

  @Override
  public Optional<Refusal> refusal() {
    return Optional.ofNullable(why);
  }

  @Override
  public String toString() {
    return kind + ": " + message;
  }
}
