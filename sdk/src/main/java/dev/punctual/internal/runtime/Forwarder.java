package dev.punctual.internal.runtime;

import dev.punctual.ConnectionListener;
import dev.punctual.internal.loop.LoadGauge;

/**
 * A listener that only passes blocks on, and never waits. It is called on the loop, unless the
 * application chose an executor, and so closing its connection does not wait either. On a busy loop
 * the connection {@linkplain dev.punctual.internal.loop.Gathering gathers} its work.
 */
public interface Forwarder extends ConnectionListener {
  /** Names the loop that carries the connection, before {@link #onOpen}. */
  void onLoop(LoadGauge loop);
}
