package dev.punctual;

import java.util.Optional;

/** Why a connection ended, or could not be made. */
public interface CloseReason {
  /** The kind of cause. Later releases may add more. */
  enum Kind {
    /** This end called {@code close}. */
    CLOSED_HERE,
    /** The peer closed the connection without an error. */
    CLOSED_BY_PEER,
    /** The peer did not answer within the handshake or idle timeout. */
    TIMED_OUT,
    /** No server would have the connection. {@link CloseReason#refusal} says why. */
    REFUSED,
    /** The server's certificate is not trusted, has expired or is for another name. */
    CERTIFICATE_REJECTED,
    /** The two ends have no application protocol, QUIC version or cipher in common. */
    HANDSHAKE_FAILED,
    /** One end broke the protocol. */
    PROTOCOL_ERROR,
    /** The socket failed. */
    SOCKET_ERROR,
    /** The SDK, or a scheduling policy, failed. */
    INTERNAL_ERROR
  }

  /** What is behind {@link Kind#REFUSED}. Later releases may add more. */
  enum Refusal {
    /** The host's name has no address. */
    UNKNOWN_HOST,
    /** The host is there, but nothing listens on the port. */
    NOTHING_LISTENS,
    /** The server answered and said no: it is full, say, or its application refused. */
    TURNED_AWAY,
    /** The server no longer knows the connection, as after a restart. */
    CONNECTION_FORGOTTEN
  }

  /** The kind of cause. */
  Kind kind();

  /** The cause in words. It may hold text from the peer. */
  String message();

  /** Why the connection was refused; empty unless the kind is {@link Kind#REFUSED}. */
  default Optional<Refusal> refusal() {
    return kind() == Kind.REFUSED ? Optional.of(Refusal.TURNED_AWAY) : Optional.empty();
  }

  /** False if either end simply closed the connection. */
  default boolean isError() {
    return kind() != Kind.CLOSED_HERE && kind() != Kind.CLOSED_BY_PEER;
  }
}
