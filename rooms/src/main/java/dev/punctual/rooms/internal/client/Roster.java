package dev.punctual.rooms.internal.client;

import dev.punctual.rooms.Participant;
import dev.punctual.rooms.RoomListener;
import dev.punctual.rooms.internal.protocol.Description;
import dev.punctual.rooms.internal.protocol.Signal;
import dev.punctual.rooms.internal.protocol.TrackNames;
import dev.punctual.rooms.internal.protocol.Wish;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The other participants and their tracks. It tells the listener how each description differs. */
final class Roster {
  /** More than any relay's room holds. Further participants are ignored. */
  private static final int MAX_MEMBERS = 4096;

  private final RoomClient room;
  private final RoomGuard guard;
  private final RoomListener listener;
  private final Map<Long, Member> members = new LinkedHashMap<>();
  private final Map<String, Member> byIdentity = new HashMap<>();
  private final Map<String, Subscription> byForwardedName = new HashMap<>();
  private final Set<Subscription> changedWishes = new LinkedHashSet<>();
  private final Batcher wishes;
  private List<Member> speakers = List.of();
  private Tally ended = Tally.ZERO;

  Roster(RoomClient room) {
    this.room = room;
    guard = room.guard;
    listener = room.listener;
    wishes = new Batcher(guard, this::sendWishes);
  }

  List<Participant> members() {
    return List.copyOf(members.values());
  }

  List<Participant> speakers() {
    return List.copyOf(speakers);
  }

  @Nullable Member find(long id) {
    return members.get(id);
  }

  Tally received() {
    Tally sum = ended;
    for (Subscription track : byForwardedName.values()) {
      sum = sum.plus(track.stats());
    }
    return sum;
  }

  void onPresent(Signal.Present present) {
    Description description = present.description();
    Member member = members.get(present.id());
    if (member == null || !member.identity.equals(present.identity())) {
      // Whoever had the ID or the identity before is somebody else, and has gone.
      remove(member);
      remove(byIdentity.get(present.identity()));
      if (members.size() == MAX_MEMBERS) {
        return;
      }
      member = add(present);
    } else if (!member.metadata.equals(description.metadata())) {
      member.metadata = description.metadata();
      Member changed = member;
      guard.callBack(() -> listener.onMetadataChanged(changed));
    }
    member.canPublish = present.canPublish();
    member.readable = description.encrypted() == (room.settings.key() != null);
    if (!member.readable) {
      reportUnreadable(member);
    }
    if (!member.confirmed) {
      member.confirmed = true;
      member.tracks.values().forEach(this::onWishChanged);
    }
    updateTracks(member, description.tracks());
  }

  private Member add(Signal.Present present) {
    Member member = new Member(guard, present.id(), present.identity());
    member.metadata = present.description().metadata();
    members.put(member.id, member);
    byIdentity.put(member.identity, member);
    guard.callBack(() -> listener.onParticipantJoined(member));
    return member;
  }

  private void updateTracks(Member member, List<Description.Track> described) {
    for (Subscription track : new ArrayList<>(member.tracks.values())) {
      if (described.stream().noneMatch(other -> other.id() == track.id)) {
        end(track);
      }
    }
    for (Description.Track each : described) {
      Subscription track = member.tracks.get(each.id());
      if (track == null) {
        track = new Subscription(room, member, each);
        member.tracks.put(track.id, track);
        byForwardedName.put(TrackNames.forwarded(member.id, track.id), track);
        track.start();
      } else {
        track.setMuted(each.muted());
      }
    }
  }

  private void end(Subscription track) {
    track.end();
    track.owner.tracks.remove(track.id);
    byForwardedName.remove(TrackNames.forwarded(track.owner.id, track.id));
    changedWishes.remove(track);
    ended = ended.plus(track.stats());
  }

  void onLeft(long id) {
    remove(members.get(id));
  }

  private void remove(@Nullable Member member) {
    if (member == null || !members.remove(member.id, member)) {
      return;
    }
    byIdentity.remove(member.identity);
    new ArrayList<>(member.tracks.values()).forEach(this::end);
    List<Member> others = new ArrayList<>(speakers);
    others.remove(member);
    setSpeakers(others);
    guard.callBack(() -> listener.onParticipantLeft(member));
  }

  void onSpeakers(List<Long> ids) {
    Set<Member> known = new LinkedHashSet<>();
    for (long id : ids) {
      Member member = id == room.self.id ? room.self : members.get(id);
      if (member != null) {
        known.add(member);
      }
    }
    setSpeakers(new ArrayList<>(known));
  }

  private void setSpeakers(List<Member> next) {
    if (!next.equals(speakers)) {
      speakers.forEach(member -> member.speaking = next.contains(member));
      next.forEach(member -> member.speaking = true);
      speakers = next;
      List<Participant> told = speakers();
      guard.callBack(() -> listener.onActiveSpeakers(told));
    }
  }

  void onWithheld(Signal.Withheld video) {
    Subscription track =
        byForwardedName.get(TrackNames.forwarded(video.participantId(), video.trackId()));
    if (track != null) {
      track.setWithheld(video.withheld());
    }
  }

  void attach(String forwardedName, Inflow inflow) {
    Subscription track = byForwardedName.get(forwardedName);
    if (track != null && track.spec().kind() == inflow.track.spec().kind()) {
      track.setInflow(inflow);
    }
  }

  void reportUnreadable(Member member) {
    if (!member.reportedUnreadable) {
      member.reportedUnreadable = true;
      guard.callBack(() -> listener.onDecryptionFailed(member));
    }
  }

  void onWishChanged(Subscription track) {
    if (track.isLive()) {
      changedWishes.add(track);
      wishes.request();
    }
  }

  private void sendWishes() {
    List<Wish> changed = new ArrayList<>();
    for (Subscription track : changedWishes) {
      if (track.owner.confirmed) {
        changed.add(track.wish());
      }
    }
    changedWishes.clear();
    if (!changed.isEmpty()) {
      room.signal(new Signal.Subscribe(changed));
    }
  }

  void onDisconnected() {
    setSpeakers(List.of());
    for (Member member : members.values()) {
      member.confirmed = false;
      for (Subscription track : member.tracks.values()) {
        track.setInflow(null);
        track.setWithheld(false);
      }
    }
  }

  /** Lets go of those whom the present connection has not reported. */
  void removeUnconfirmed() {
    for (Member member : new ArrayList<>(members.values())) {
      if (!member.confirmed) {
        remove(member);
      }
    }
  }
}
