package dev.punctual.internal.loop;

/** Sockets that a loop reads by itself, and on which it sleeps. */
public interface Poller {
  /** Hands their receivers a batch of what has arrived, without waiting. */
  void read();

  /** Sleeps until there is something to read, {@link #wake} is called or the time is up. */
  void await(long waitMicros);

  /** Ends the present or the next {@link #await}. Any thread may call this. */
  void wake();
}
