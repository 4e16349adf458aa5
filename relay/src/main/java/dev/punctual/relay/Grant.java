package dev.punctual.relay;

import dev.punctual.rooms.internal.protocol.JoinLines;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Who a participant is, and what it may do. Immutable. An identity has 1 to 64 characters, none a
 * control character; any other throws {@link IllegalArgumentException}.
 */
public final class Grant {
  private final String identity;
  private final boolean canPublish;
  private final boolean guest;

  private Grant(String identity, boolean canPublish, boolean guest) {
    this.identity = JoinLines.checkName(identity);
    this.canPublish = canPublish;
    this.guest = guest;
  }

  /** May publish, send messages and watch. It takes the place of anyone with this identity. */
  public static Grant caller(String identity) {
    return new Grant(identity, true, false);
  }

  /** May only watch and receive messages. It takes the place of anyone with this identity. */
  public static Grant viewer(String identity) {
    return new Grant(identity, false, false);
  }

  /** A caller whose name nobody vouches for. If that is taken, a number is added to it. */
  public static Grant guest(String name) {
    return new Grant(name, true, true);
  }

  /** The identity, or a guest's name. */
  public String identity() {
    return identity;
  }

  /** False for a {@link #viewer}. */
  public boolean canPublish() {
    return canPublish;
  }

  /** True for a {@link #guest}. */
  public boolean isGuest() {
    return guest;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Grant that
        && identity.equals(that.identity)
        && canPublish == that.canPublish
        && guest == that.guest;
  }

  @Override
  public int hashCode() {
    return Objects.hash(identity, canPublish, guest);
  }

  @Override
  public String toString() {
    return (guest ? "guest " : canPublish ? "caller " : "viewer ") + identity;
  }
}
