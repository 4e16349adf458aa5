package dev.punctual.internal.media;

import dev.punctual.media.TrackSpec;
import dev.punctual.media.TrackStats;
import java.util.concurrent.Executor;

/** An incoming data track: every message, in order. */
final class DataReceiver extends TrackReceiver {
  private final InOrder<ArrivedFrame> messages;

  DataReceiver(long id, TrackSpec spec, FrameBudget budget) {
    super(id, spec);
    messages = new InOrder<>(budget);
  }

  @Override
  void onFrame(ArrivedFrame message) throws BrokenPeer {
    messages.add(message.sequence(), message, message.data().length);
  }

  @Override
  void poll(long nowMicros, Executor callbacks) {
    for (ArrivedFrame next = messages.poll(); next != null; next = messages.poll()) {
      handOver(next, callbacks);
    }
  }

  @Override
  long wakeAtMicros() {
    return AlarmClock.NEVER;
  }

  @Override
  boolean isDone(long nowMicros) {
    return messages.nextSequence() >= endSequence;
  }

  @Override
  void flush(Executor callbacks) {
    poll(0, callbacks);
    messages.clear();
  }

  @Override
  TrackStats stats() {
    return totals.snapshot(0);
  }
}
