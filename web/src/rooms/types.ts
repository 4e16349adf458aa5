import type { ConnectionOptions, NetworkEstimate, ServerAddress } from "../blocks/types.js";
import type {
  EncoderListener,
  FrameListener,
  IncomingTrack,
  OutgoingTrack,
  Playout,
  TrackStats,
} from "../tracks/types.js";
import type { Bytes } from "../util/fields.js";
import type { Room } from "./room.js";

export type RoomState = "joining" | "joined" | "reconnecting" | "closed";

/** A lossy message is given up after half a second, may overtake others, and holds up none. */
export type Reliability = "reliable" | "lossy";

/** A room could not be joined, or its connection was lost. The message may hold a relay's text. */
export class RoomError extends Error {
  constructor(
    /** A browser hides why it could not connect, so an untrusted relay is `unreachable` too. */
    readonly kind: "unreachable" | "refused" | "incompatible",
    message: string,
  ) {
    super(message);
  }
}

export interface RoomOptions {
  /**
   * Where the relay is. A function is asked before each attempt, so its answer may change. Other
   * relays of its fleet are trusted in the same way: by these fingerprints, or else by an authority.
   */
  readonly relay: ServerAddress | (() => Promise<ServerAddress>);
  readonly room: string;
  /** Who to join as. A signed token's identity takes its place: see `Room.self`. */
  readonly identity: string;
  readonly token?: string;
  /** Text for the others to read: up to 1,024 bytes. */
  readonly metadata?: string;
  /** At least 16 random bytes, to encrypt frames and messages from end to end with SFrame. */
  readonly encryptionKey?: Bytes;
  /** Default: `Playout.adaptive()`. */
  readonly playout?: Playout;
  /** How long to keep trying after a connection is lost. Default: 2 minutes. */
  readonly reconnectForMillis?: number;
  readonly connection?: Omit<ConnectionOptions, "signal">;
}

/** Someone in a room. One object stands for it from joining to leaving. */
export interface Participant {
  /** Its name, which nobody else in the room has. Show it as text, never as markup. */
  readonly identity: string;
  readonly metadata: string;
  readonly canPublish: boolean;
  readonly isSpeaking: boolean;
  /** What it publishes; empty for `Room.self`. */
  readonly tracks: readonly RemoteTrack[];
}

/** This participant's audio or video. It stays valid across reconnections. */
export interface LocalTrack extends OutgoingTrack {
  readonly isMuted: boolean;
  setMuted(muted: boolean): void;
  /** The root mean square of the latest audio frame, from 0 to 1. It decides who is speaking. */
  setLevel(level: number): void;
  /** Adds a smaller copy of a video, with an encoder of its own. There may be two. */
  addLayer(
    width: number,
    height: number,
    maxBitsPerSecond: number,
    encoder: EncoderListener,
  ): OutgoingTrack;
}

/** Another participant's audio or video. Left alone, it comes while that one is among the loudest. */
export interface RemoteTrack extends IncomingTrack {
  readonly participant: Participant;
  readonly isMuted: boolean;
  /** False if it is muted, hidden, not subscribed to, or held back for lack of rate. */
  readonly isReceiving: boolean;
  /** Asks for the track, whoever speaks. */
  subscribe(): void;
  unsubscribe(): void;
  /** Gets the smallest layer that fills this box, in pixels. A size of zero hides the video. */
  setShownSize(width: number, height: number): void;
}

export interface RoomStats {
  /** The path toward the relay; undefined while there is no connection. */
  readonly network: NetworkEstimate | undefined;
  readonly sent: TrackStats;
  readonly received: TrackStats;
  readonly reconnections: number;
}

export interface RoomListener {
  /** Those who are already there are reported next. */
  onJoined?(room: Room): void;
  onParticipantJoined?(participant: Participant): void;
  onMetadataChanged?(participant: Participant): void;
  onParticipantLeft?(participant: Participant): void;
  /** Returns what gets the track's frames, across mutes and reconnections. */
  onTrack(track: RemoteTrack): FrameListener | undefined;
  /** `isMuted` or `isReceiving` changed. */
  onTrackChanged?(track: RemoteTrack): void;
  onActiveSpeakers?(speakers: readonly Participant[]): void;
  onMessage?(sender: Participant, message: Bytes): void;
  /** It has another key, or only one of the two has a key. Reported once for each. */
  onDecryptionFailed?(participant: Participant): void;
  onReconnecting?(cause: RoomError): void;
  onReconnected?(): void;
  /** The room could not be joined, or was lost for good. `onClosed` follows. */
  onFailed?(cause: RoomError): void;
  onClosed?(): void;
}
