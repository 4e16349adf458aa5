package dev.punctual.relay.internal;

import dev.punctual.relay.Authorizer;
import dev.punctual.relay.RelayListener;

/** What a relay's builder was told. */
public record RelaySettings(Authorizer authorizer, RelayListener listener, int maxParticipants) {
  /** A hundred callers and five hundred viewers. */
  public static final int DEFAULT_MAX_PARTICIPANTS = 600;
}
