import {
  type FrameListener,
  type IncomingTrack,
  NO_STATS,
  sumStats,
  type TrackStats,
} from "../tracks/types.js";
import { Batcher, type RoomContext } from "./context.js";
import { Member } from "./member.js";
import type { DescribedTrack, Present } from "./signals.js";
import { Subscription } from "./subscription.js";

/** More than any relay's room holds. Further participants are ignored. */
const MAX_MEMBERS = 4096;

/** The other participants and their tracks. It tells the listener how each description differs. */
export class Roster {
  readonly members = new Map<bigint, Member>();
  speakers: readonly Member[] = [];

  private readonly changedWishes = new Set<Subscription>();
  private readonly wishes = new Batcher(() => {
    this.sendWishes();
  });
  private ended = NO_STATS;

  constructor(private readonly room: RoomContext) {}

  onPresent({ id, identity, canPublish, description }: Present): void {
    let member = this.members.get(id);
    if (member?.identity !== identity) {
      // Whoever had the ID or the identity before is somebody else, and has gone.
      this.removeIf((other) => other.id === id || other.identity === identity);
      if (this.members.size === MAX_MEMBERS) return;
      const added = (member = new Member(id, identity, description.metadata));
      this.members.set(id, added);
      this.room.tell((listener) => listener.onParticipantJoined?.(added));
    } else if (member.metadata !== description.metadata) {
      const changed = member;
      changed.metadata = description.metadata;
      this.room.tell((listener) => listener.onMetadataChanged?.(changed));
    }
    member.canPublish = canPublish;
    member.readable = description.encrypted === !!this.room.key;
    if (!member.readable) this.room.reportUnreadable(member);
    if (!member.confirmed) member.subscriptions.forEach(this.onWishChanged);
    member.confirmed = true;
    this.updateTracks(member, description.tracks);
  }

  onSpeakers(ids: readonly bigint[]): void {
    const { self } = this.room;
    const known = [...new Set(ids)].map((id) => (id === self.id ? self : this.members.get(id)));
    this.setSpeakers(known.filter((member) => member !== undefined));
  }

  find(participantId: bigint, trackId: number): Subscription | undefined {
    return this.members.get(participantId)?.subscriptions.get(trackId);
  }

  /** The relay names a forwarded track by its participant's ID and its own. */
  attach(inflow: IncomingTrack): FrameListener | undefined {
    const [, participantId, trackId] = /^(\d+)\.(\d+)$/.exec(inflow.spec.name) ?? [];
    const track = participantId ? this.find(BigInt(participantId), Number(trackId)) : undefined;
    return track?.spec.codec.kind === inflow.spec.codec.kind ? track.attach(inflow) : undefined;
  }

  onDisconnected(): void {
    this.setSpeakers([]);
    for (const member of this.members.values()) {
      member.confirmed = false;
      for (const track of member.subscriptions.values()) track.onDisconnected();
    }
  }

  removeIf(hasGone: (member: Member) => boolean): void {
    for (const member of [...this.members.values()].filter(hasGone)) {
      this.members.delete(member.id);
      this.updateTracks(member, []);
      this.setSpeakers(this.speakers.filter((other) => other !== member));
      this.room.tell((listener) => listener.onParticipantLeft?.(member));
    }
  }

  received(): TrackStats {
    const tracks = [...this.members.values()].flatMap((member) => member.tracks);
    return sumStats([this.ended, ...tracks.map((track) => track.stats())]);
  }

  private updateTracks(member: Member, described: readonly DescribedTrack[]): void {
    for (const track of member.subscriptions.values()) {
      if (!described.some((other) => other.id === track.id)) {
        track.end();
        member.subscriptions.delete(track.id);
        this.changedWishes.delete(track);
        this.ended = sumStats([this.ended, track.stats()]);
      }
    }
    for (const each of described) {
      const known = member.subscriptions.get(each.id);
      if (known) known.setMuted(each.muted);
      else
        member.subscriptions.set(
          each.id,
          new Subscription(this.room, member, each, this.onWishChanged),
        );
    }
  }

  private setSpeakers(next: readonly Member[]): void {
    if (
      next.length === this.speakers.length &&
      next.every((each, i) => each === this.speakers[i])
    ) {
      return;
    }
    for (const member of [...this.speakers, ...next]) member.isSpeaking = next.includes(member);
    this.speakers = next;
    this.room.tell((listener) => listener.onActiveSpeakers?.(next));
  }

  private readonly onWishChanged = (track: Subscription): void => {
    this.changedWishes.add(track);
    this.wishes.request();
  };

  private sendWishes(): void {
    const known = [...this.changedWishes].filter((track) => track.participant.confirmed);
    this.changedWishes.clear();
    if (known.length > 0) {
      this.room.joined?.send({ name: "subscribe", wishes: known.map((track) => track.wish()) });
    }
  }
}
