package dev.punctual.internal.media;

import dev.punctual.media.FrameListener;
import dev.punctual.media.TrackSpec;
import dev.punctual.media.TrackStats;
import java.util.concurrent.Executor;

/** One incoming track. Each kind decides for itself when a frame is handed over. */
abstract sealed class TrackReceiver permits DataReceiver, TimedReceiver {
  final long id;
  final TrackSpec spec;
  final DeadlineCheck deadlines;
  final ArrivedFrame.Origin origin;
  final Totals totals = new Totals();

  /** Set and read only by callbacks, which run one at a time. */
  FrameListener listener = frame -> {};

  /** One past the last frame, once the peer has ended the track. */
  long endSequence = Long.MAX_VALUE;

  /** Whether anything has happened to it since it was polled. */
  boolean changed = true;

  /** Its {@link #wakeAtMicros} as of then, so that a frame's cost hardly grows with the tracks. */
  long pollAtMicros;

  TrackReceiver(long id, TrackSpec spec) {
    this.id = id;
    this.spec = spec;
    deadlines = new DeadlineCheck(MediaWire.deadlineMicros(spec));
    origin = new ArrivedFrame.Origin(spec.kind());
  }

  abstract void onFrame(ArrivedFrame frame) throws BrokenPeer;

  void onEnd(long nextSequence, long nowMicros) {
    endSequence = nextSequence;
  }

  final boolean isEnding() {
    return endSequence != Long.MAX_VALUE;
  }

  /** Hands over what is due. */
  abstract void poll(long nowMicros, Executor callbacks);

  abstract long wakeAtMicros();

  /** True once the track has ended and nothing more is worth waiting for. */
  abstract boolean isDone(long nowMicros);

  /** Hands over what can be used, due or not, and frees the rest. */
  abstract void flush(Executor callbacks);

  abstract TrackStats stats();

  long playoutDelayMicros() {
    return 0;
  }

  final void reportEnd() {
    listener.onEnded();
  }

  final void handOver(ArrivedFrame frame, Executor callbacks) {
    totals.count(frame.data().length, frame.wasOnTime());
    callbacks.execute(() -> listener.onFrame(frame));
  }
}
