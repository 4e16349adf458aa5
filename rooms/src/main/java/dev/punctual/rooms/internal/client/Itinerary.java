package dev.punctual.rooms.internal.client;

import dev.punctual.rooms.internal.protocol.RelayAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;

/**
 * Which relay to try next. A round asks each known relay once, and follows where it points. Outside
 * a fleet, a round is the one address that the application gave.
 */
final class Itinerary {
  private static final int MAX_REDIRECTS = 4;
  private static final long FIRST_OPEN_WITHIN_MICROS = 2_000_000;

  private final RelayAddress given;
  private final Random random;
  private final ArrayDeque<RelayAddress> round = new ArrayDeque<>();
  private List<RelayAddress> fleet = List.of();
  private RelayAddress current;
  private RelayAddress lastJoined;
  private int redirects;
  private long openWithinMicros = FIRST_OPEN_WITHIN_MICROS;
  private boolean roundWasHurried;

  Itinerary(RelayAddress given, Random random) {
    this.given = given;
    this.random = random;
    current = given;
    lastJoined = given;
  }

  RelayAddress current() {
    return current;
  }

  /** True if a relay has said that the room is at the current address. */
  boolean isRedirected() {
    return redirects > 0;
  }

  /** True if the current relay is only one of several to ask. */
  boolean hasChoice() {
    return !isRedirected() && fleet.size() > 1;
  }

  /** A dead relay may be silent, and must not use up the time in which another could answer. */
  OptionalLong openWithinMicros() {
    return isRedirected() || hasChoice() ? OptionalLong.of(openWithinMicros) : OptionalLong.empty();
  }

  /** The network may only be slow, so the next round waits longer. */
  void onNotOpenInTime() {
    roundWasHurried = true;
  }

  void onJoined() {
    lastJoined = current;
    round.clear();
    redirects = 0;
    openWithinMicros = FIRST_OPEN_WITHIN_MICROS;
    roundWasHurried = false;
  }

  /** The first is the relay that says so. */
  void setFleet(List<RelayAddress> relays) {
    fleet = relays;
  }

  /** False if the relays seem to send the caller in circles. */
  boolean follow(RelayAddress target) {
    current = target;
    return ++redirects <= MAX_REDIRECTS;
  }

  /** Moves on to the round's next relay; false if it has none. */
  boolean advance() {
    if (round.isEmpty()) {
      return false;
    }
    current = round.remove();
    redirects = 0;
    return true;
  }

  /** Starts a round that leaves the relay that was lost for last. */
  void startWithOthers() {
    List<RelayAddress> order = new ArrayList<>(others());
    order.addAll(formerRelay());
    start(order);
  }

  /** Starts a round at the relay that had the room, which has given no reason for doubt. */
  void startWithFormer() {
    List<RelayAddress> order = new ArrayList<>(formerRelay());
    order.addAll(others());
    start(order);
  }

  private void start(List<RelayAddress> order) {
    openWithinMicros *= roundWasHurried ? 2 : 1;
    roundWasHurried = false;
    round.clear();
    round.addAll(order);
    advance();
  }

  /** Its own address may differ from the one that reached it, as behind a load balancer. */
  private Set<RelayAddress> formerRelay() {
    Set<RelayAddress> addresses = new LinkedHashSet<>(List.of(lastJoined));
    fleet.stream().limit(1).forEach(addresses::add);
    return addresses;
  }

  /** Shuffled, so that a dead relay's callers spread out. */
  private Set<RelayAddress> others() {
    List<RelayAddress> shuffled = new ArrayList<>(fleet);
    Collections.shuffle(shuffled, random);
    Set<RelayAddress> addresses = new LinkedHashSet<>(List.of(given));
    addresses.addAll(shuffled);
    addresses.removeAll(formerRelay());
    return addresses;
  }
}
