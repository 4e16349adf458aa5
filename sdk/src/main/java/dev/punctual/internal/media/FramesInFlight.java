package dev.punctual.internal.media;

import dev.punctual.media.FrameType;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;

/** A video track's frames that have no outcome yet, and which of them need which. */
final class FramesInFlight {
  /**
   * A frame that was sent.
   *
   * @param keySequence the key frame that its decoding starts from
   * @param outsized see {@link Bursts#onFrame}
   */
  record Sent(
      TrackSender track,
      long blockId,
      long sequence,
      long keySequence,
      FrameType type,
      int sizeBytes,
      boolean outsized,
      long atMicros) {}

  private final TreeMap<Long, Sent> bySequence = new TreeMap<>();
  private int outsized;

  void add(Sent frame) {
    bySequence.put(frame.sequence, frame);
    outsized += frame.outsized ? 1 : 0;
  }

  void remove(Sent frame) {
    if (bySequence.remove(frame.sequence) != null && frame.outsized) {
      outsized--;
    }
  }

  /** Removes and returns the frames that are of no use without one that was lost. */
  List<Sent> removeDependents(Sent lost) {
    List<Sent> dependents = new ArrayList<>();
    for (Sent later : bySequence.tailMap(lost.sequence, false).values()) {
      if (later.keySequence != lost.keySequence) {
        break;
      }
      dependents.add(later);
    }
    dependents.forEach(this::remove);
    return dependents;
  }

  boolean isEmpty() {
    return bySequence.isEmpty();
  }

  boolean hasOutsized() {
    return outsized > 0;
  }
}
