package dev.punctual.relay;

import java.util.Optional;

/**
 * Decides who may join a room, and as whom. {@link Tokens} is one.
 *
 * <p>It is called on up to eight threads of the relay's own, so it may wait for a database. If it
 * takes over 10 s or throws an unchecked exception, the caller is told to try again.
 */
@FunctionalInterface
public interface Authorizer {
  /** Lets anyone into any room, as a {@link Grant#guest}. */
  static Authorizer open() {
    return request -> Grant.guest(request.identity());
  }

  /**
   * Decides on a request. A caller that reconnects asks again.
   *
   * @throws RefusedException to turn it away
   */
  Grant authorize(JoinRequest request) throws RefusedException;

  /**
   * A token for a participant to reconnect with, so that its call can outlast the token that it
   * came with. This is called when it joins, and then every four minutes. Default: none.
   */
  default Optional<String> renew(String room, Grant grant) {
    return Optional.empty();
  }
}
