package dev.punctual.relay.internal;

import dev.punctual.relay.Grant;
import dev.punctual.relay.RefusedException;
import dev.punctual.rooms.internal.protocol.JoinLines;
import dev.punctual.rooms.internal.protocol.Signal;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Who is in a room, and which seat, ID and identity a caller gets. */
final class Seats {
  /** A newcomer must try again later. */
  static final class Overloaded extends Exception {}

  private static final int KEYED_ID_BITS = 48;

  /** Above the IDs that follow from keys. */
  private static final AtomicLong NEXT_PLAIN_ID = new AtomicLong(2L << KEYED_ID_BITS);

  private final RelayRoom room;
  private final Map<Long, Member> byId = new LinkedHashMap<>();
  private final Map<String, Member> byIdentity = new HashMap<>();
  private final Set<Member> publishers = new LinkedHashSet<>();

  Seats(RelayRoom room) {
    this.room = room;
  }

  Collection<Member> all() {
    return Collections.unmodifiableCollection(byId.values());
  }

  /** Those who may publish. */
  Collection<Member> publishers() {
    return Collections.unmodifiableSet(publishers);
  }

  /**
   * Those who see this member and whom it sees, perhaps with itself among them. Viewers do not see
   * each other, so that each costs the same however many there are.
   */
  Collection<Member> peersOf(Member member) {
    return member.canPublish() ? all() : publishers();
  }

  @Nullable Member find(long id) {
    return byId.get(id);
  }

  @Nullable Member find(String identity) {
    return byIdentity.get(identity);
  }

  Member admit(Admission admission) throws RefusedException, Overloaded {
    Signal.Hello hello = admission.hello();
    Grant grant = admission.grant();
    long id = hello == null ? NEXT_PLAIN_ID.getAndIncrement() : idOf(hello.key());
    String removal = room.relay.removalOf(id);
    if (removal != null) {
      throw new RefusedException(removal);
    }
    Member former = byId.get(id);
    if (former != null) {
      if (hello == null || !MessageDigest.isEqual(former.key, hello.key())) {
        throw new RefusedException("another participant has this one's ID");
      }
      if (former.grant.equals(grant)) {
        room.seat(former, admission, true);
        return former;
      }
      room.unseat(former, "came back with another grant");
    }
    Member namesake = grant.isGuest() ? null : byIdentity.get(grant.identity());
    // A room that has come from another relay must not be left with half its callers.
    boolean follows = hello != null && !hello.formerIdentity().isEmpty() && !byId.isEmpty();
    if (former == null && namesake == null && !follows && room.relay.load.refusesNewcomers()) {
      throw new Overloaded();
    }
    if (namesake != null) {
      room.turnAway(namesake, grant.identity() + " joined from somewhere else");
    }
    int most = room.relay.settings.maxParticipants();
    if (byId.size() >= most) {
      throw new RefusedException("room " + room.name + " is full (" + most + ")");
    }
    String identity =
        grant.isGuest()
            ? freeName(grant.identity(), hello == null ? "" : hello.formerIdentity())
            : grant.identity();
    Member member = new Member(room, id, identity, grant, hello == null ? null : hello.key());
    byId.put(id, member);
    byIdentity.put(identity, member);
    if (member.canPublish()) {
      publishers.add(member);
    }
    room.seat(member, admission, false);
    return member;
  }

  boolean remove(Member member) {
    byIdentity.remove(member.identity, member);
    publishers.remove(member);
    return byId.remove(member.id, member);
  }

  /** A guest who comes back after a restart keeps the number that it had. */
  private String freeName(String wanted, String former) {
    String digits = former.substring(former.lastIndexOf(' ') + 1);
    boolean wasNumbered =
        digits.matches("[1-9][0-9]{0,3}")
            && former.equals(numbered(wanted, Integer.parseInt(digits)));
    String name = wasNumbered ? former : wanted;
    for (int number = 2; byIdentity.containsKey(name); number++) {
      name = numbered(wanted, number);
    }
    return name;
  }

  private static String numbered(String name, int number) {
    String suffix = " " + number;
    int kept = Math.min(name.length(), JoinLines.MAX_NAME_CHARS - suffix.length());
    kept -= Character.isHighSurrogate(name.charAt(kept - 1)) ? 1 : 0;
    return name.substring(0, kept) + suffix;
  }

  /** The same on every relay, and of no help in finding the key. */
  private static long idOf(byte[] key) {
    try {
      long hash = ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(key)).getLong();
      return 1 + (hash >>> (Long.SIZE - KEYED_ID_BITS));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }
}
