package dev.punctual.rooms.internal.client;

import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.internal.protocol.Description;
import dev.punctual.rooms.internal.protocol.Signal;
import dev.punctual.rooms.internal.protocol.TrackNames;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for the signals that the first release's relay lacks. That relay forwards every track
 * under its own name, and a participant is whoever has one open.
 */
final class PlainRelay {
  /** The layers that it takes: the track itself, and one more. */
  static final int LAYERS = 0b11;

  private final Roster roster;
  private final List<Inflow> inflows = new ArrayList<>();
  private boolean started;

  PlainRelay(Roster roster) {
    this.roster = roster;
  }

  /** What to announce a layer as; null if the relay has no use for it. */
  static @Nullable String nameOf(TrackSpec spec, int layer) {
    return layer == 0 ? spec.name() : layer == 1 ? spec.name() + TrackNames.SMALL_SUFFIX : null;
  }

  static Signal.Welcome welcome(String answer) {
    String identity = answer.replaceAll("\\p{Cc}", " ");
    return new Signal.Welcome(0, idOf(identity), identity, true, false, 0);
  }

  /** Reports the tracks that overtook the relay's answer, and from now on each as it comes. */
  void start() {
    started = true;
    inflows.forEach(this::report);
  }

  void add(Inflow inflow) {
    inflows.add(inflow);
    if (started) {
      report(inflow);
    }
  }

  void remove(Inflow inflow) {
    if (inflows.remove(inflow) && started) {
      describe(inflow.track.spec().source());
    }
  }

  private void report(Inflow inflow) {
    TrackSpec spec = inflow.track.spec();
    describe(spec.source());
    roster.attach(TrackNames.forwarded(idOf(spec.source()), idOf(spec)), inflow);
  }

  private void describe(String identity) {
    // A track's end can be reported after the announcement of the one that replaces it.
    Map<String, Description.Track> byName = new LinkedHashMap<>();
    for (Inflow inflow : inflows) {
      TrackSpec spec = inflow.track.spec();
      if (spec.source().equals(identity)) {
        byName.put(spec.name(), new Description.Track(idOf(spec), false, spec));
      }
    }
    if (byName.isEmpty()) {
      roster.onLeft(idOf(identity));
    } else {
      Description description = Description.ofThoseThatFit(byName.values());
      roster.onPresent(new Signal.Present(idOf(identity), identity, true, description));
    }
  }

  private static long idOf(TrackSpec spec) {
    return idOf(spec.name() + "\n" + spec.codec());
  }

  /** FNV-1a. IDs follow from names, so they are the same on the next connection. */
  private static long idOf(String name) {
    long hash = 0xcbf29ce484222325L;
    for (int i = 0; i < name.length(); i++) {
      hash = (hash ^ name.charAt(i)) * 0x100000001b3L;
    }
    return hash;
  }
}
