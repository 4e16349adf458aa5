package dev.punctual.relay.internal;

import dev.punctual.relay.internal.fleet.Peer;
import dev.punctual.relay.internal.fleet.PeerDialer;
import dev.punctual.rooms.internal.protocol.Signal;

/** What a relay asks of its fleet. No call waits. */
public interface Placement {
  /** Hears exactly one of these, under no lock. */
  interface Answer {
    void onHere();

    void onElsewhere(Peer holder);

    /** The reason is for the caller. */
    void onUnknown(String reason);
  }

  /** Finds or chooses the relay of a room that is not on this one. */
  void locate(String room, boolean preferHere, Answer answer);

  /** Where callers can ask for their room if this relay is lost. */
  Signal.Relays neighbours();

  PeerDialer dialer();
}
