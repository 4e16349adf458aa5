import type { Opener } from "./sframe.js";
import type { Subscription } from "./subscription.js";
import type { Participant, RemoteTrack } from "./types.js";

export class Member implements Participant {
  readonly subscriptions = new Map<number, Subscription>();
  canPublish = true;
  isSpeaking = false;
  /** Whether the present connection has reported it. */
  confirmed = false;
  /** Whether it encrypts just when this end does. */
  readable = true;
  reportedUnreadable = false;
  messageOpener: Opener | undefined;

  constructor(
    public id: bigint,
    public identity: string,
    public metadata: string,
  ) {}

  get tracks(): RemoteTrack[] {
    return [...this.subscriptions.values()];
  }
}
