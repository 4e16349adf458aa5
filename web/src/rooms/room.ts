import type { TrackSpec } from "../tracks/spec.js";
import type { EncoderListener } from "../tracks/types.js";
import { ignore } from "../util/calls.js";
import { RoomContext } from "./context.js";
import { Itinerary, type Stop } from "./itinerary.js";
import { Member } from "./member.js";
import { Messenger } from "./messenger.js";
import { Publications } from "./publications.js";
import { Roster } from "./roster.js";
import { checkMetadata, encodeJoin, EVERYONE, type RelaySignal, type Welcome } from "./signals.js";
import {
  type LocalTrack,
  type Participant,
  type Reliability,
  RoomError,
  type RoomListener,
  type RoomOptions,
  type RoomState,
  type RoomStats,
} from "./types.js";
import { Visit, type VisitEvents } from "./visit.js";

const DEFAULT_PATIENCE_MILLIS = 120_000;
const LONGEST_TIMER_MILLIS = 2 ** 31 - 1;

/** How long a first join asks again, when it is sent on to a relay that does not answer. */
const REDIRECTED_JOIN_MILLIS = 10_000;

/** How long the others have to come back to a relay that had forgotten them all. */
const RETURN_MILLIS = 15_000;

type Timer = ReturnType<typeof setTimeout> | undefined;

/**
 * This participant's place in a call. After an outage or a relay's restart it reconnects by itself,
 * as the same participant, and its participants and tracks stay valid throughout.
 */
export class Room {
  private readonly context: RoomContext;
  private readonly itinerary: Itinerary;
  private readonly startMillis = performance.now();
  private readonly roster: Roster;
  private readonly publications: Publications;
  private readonly messenger: Messenger;
  /** The secret by which a relay knows a caller that comes back. */
  private readonly secret = crypto.getRandomValues(new Uint8Array(16));
  private readonly settled: Promise<Room>;
  private settle: (failure?: RoomError) => void = ignore;
  private currentState: RoomState = "joining";
  private token: string;
  private visit: Visit | undefined;
  /** A connection to the relay that the room is about to move to. */
  private prepared: { stop: Stop; visit: Visit } | undefined;
  private closing = Promise.resolve();
  /** The end of the patience while reconnecting, and of the wait for the others once joined. */
  private deadline: Timer;
  private nextAttempt: Timer;
  private rosterLeft = 0;
  private resumed = false;
  private reconnections = 0;

  /**
   * Starts to join; the listener hears `onJoined` or `onFailed`. Tracks may be published meanwhile.
   *
   * @throws RangeError if a name, the token, the metadata or the key is not valid
   */
  constructor(
    private readonly options: RoomOptions,
    listener: RoomListener,
  ) {
    this.token = options.token ?? "";
    encodeJoin(options.room, options.identity, this.token); // Checks them.
    this.context = new RoomContext(options, listener);
    this.itinerary = new Itinerary(options.relay);
    this.roster = new Roster(this.context);
    this.publications = new Publications(this.context);
    this.messenger = new Messenger(this.context);
    this.settled = new Promise((resolve, reject) => {
      this.settle = (failure) => {
        if (failure) reject(failure);
        else resolve(this);
      };
    });
    this.settled.catch(ignore);
    this.connect();
  }

  /**
   * Joins, and resolves once `participants` holds those who are there. If the given relay cannot
   * be reached, it is not tried again, and this rejects with a {@link RoomError}.
   */
  static async join(options: RoomOptions, listener: RoomListener): Promise<Room> {
    return new Room(options, listener).settled;
  }

  get name(): string {
    return this.options.room;
  }

  get state(): RoomState {
    return this.currentState;
  }

  /** This participant, as the others see it. */
  get self(): Participant {
    return this.context.self;
  }

  /** The others, in the order in which they became known. */
  get participants(): readonly Participant[] {
    return [...this.roster.members.values()];
  }

  /** Who is speaking, the loudest first. It may include `self`. */
  get activeSpeakers(): readonly Participant[] {
    return this.roster.speakers;
  }

  /** Offers audio or video. A video's encoder is given a rate only while someone watches it. */
  publish(spec: TrackSpec, encoder?: EncoderListener): LocalTrack {
    return this.publications.publish(spec, encoder);
  }

  setMetadata(metadata: string): void {
    this.context.self.metadata = checkMetadata(metadata);
    this.publications.onChanged();
  }

  /**
   * Sends up to 64 KiB to everyone else.
   *
   * @returns false if the room is not joined, this participant may only watch, or it has been
   *   sending more than 200 messages or 128 KiB a second
   */
  send(message: Uint8Array, reliability: Reliability): boolean {
    return this.messenger.send(EVERYONE, message, reliability);
  }

  /** Like `send`, to one participant. False also if that one has left. */
  sendTo(recipient: Participant, message: Uint8Array, reliability: Reliability): boolean {
    return (
      recipient instanceof Member &&
      recipient.confirmed &&
      this.roster.members.get(recipient.id) === recipient &&
      this.messenger.send(recipient.id, message, reliability)
    );
  }

  stats(): RoomStats {
    return {
      network: this.context.joined?.session.estimate(),
      sent: this.publications.sent(),
      received: this.roster.received(),
      reconnections: this.reconnections,
    };
  }

  /** Makes a new connection now. Call it when the browser says that the network has changed. */
  reconnect(): void {
    if (this.state === "closed") return;
    this.dropConnection(new RoomError("unreachable", "a new connection was asked for"));
    this.itinerary.startWithFormer();
    this.connect();
  }

  /** Leaves. Resolves once the last messages have arrived, which takes a second at most. */
  close(): Promise<void> {
    this.finish(undefined);
    return this.closing;
  }

  private connect(): void {
    clearTimeout(this.nextAttempt);
    const { itinerary, prepared } = this;
    const ready = prepared?.stop === itinerary.current && !prepared.visit.hasEnded;
    if (!ready) void prepared?.visit.end();
    this.prepared = undefined;
    this.visit = ready ? prepared.visit : this.open(itinerary.current);
    const events: VisitEvents = {
      greeting: () => [
        encodeJoin(this.name, this.options.identity, this.token),
        {
          name: "hello",
          key: this.secret,
          formerIdentity: this.state === "joining" ? "" : this.self.identity,
          description: this.publications.describe(),
        },
      ],
      onSignal: (signal) => {
        this.onSignal(signal);
      },
      onTrack: (track) => this.roster.attach(track),
      onNotOpenInTime: () => {
        itinerary.onNotOpenInTime();
      },
      onLost: (cause) => {
        this.onLost(cause);
      },
    };
    this.visit.begin(events, itinerary.openWithinMillis);
  }

  private open(stop: Stop): Visit {
    return new Visit(this.options, this.itinerary.locate(stop));
  }

  private onSignal(signal: RelaySignal): void {
    if (signal.name === "welcome") {
      this.onWelcome(signal);
    } else if (signal.name === "present") {
      this.roster.onPresent(signal);
      if (--this.rosterLeft === 0) this.onRosterKnown();
    } else if (signal.name === "left") {
      this.roster.removeIf((member) => member.id === signal.id);
    } else if (signal.name === "speakers") {
      this.roster.onSpeakers(signal.ids);
    } else if (signal.name === "withheld") {
      this.roster.find(signal.participantId, signal.trackId)?.setWithheld(signal.withheld);
    } else if (signal.name === "demand") {
      this.publications.tracks.get(signal.trackId)?.setDemand(signal.layers);
    } else if (signal.name === "token") {
      this.token = signal.token;
    } else if (signal.name === "relays") {
      this.itinerary.fleet = signal.relays;
    } else if (signal.name === "prepare") {
      this.prepare(signal.relay);
    } else if (signal.name === "redirect") {
      this.onRedirect(signal.relay);
    } else if (signal.name === "data") {
      void this.messenger.onData(this.roster.members.get(signal.peerId), signal.payload);
    }
  }

  private onWelcome({ id, identity, canPublish, resumed, present }: Welcome): void {
    const first = this.state === "joining";
    this.currentState = "joined";
    this.context.joined = this.visit;
    Object.assign(this.context.self, { id, identity, canPublish });
    this.reconnections += Number(!first);
    this.itinerary.onJoined();
    this.context.tell((listener) => {
      if (first) listener.onJoined?.(this);
      else listener.onReconnected?.();
    });
    this.publications.onConnectionChanged();
    this.setDeadline(RETURN_MILLIS, () => {
      this.resumed = true;
      this.onRosterKnown();
    });
    this.resumed = resumed;
    this.rosterLeft = present;
    if (present === 0) this.onRosterKnown();
  }

  private onRosterKnown(): void {
    if (this.resumed) this.roster.removeIf((member) => !member.confirmed);
    this.settle();
  }

  /** The relay moves the room once all its callers are ready. */
  private prepare(stop: Stop): void {
    void this.prepared?.visit.end();
    const visit = this.open(stop);
    this.prepared = { stop, visit };
    void visit.dialled.then(() => {
      if (this.prepared?.visit === visit) this.context.joined?.send({ name: "ready" });
    });
  }

  private onRedirect(target: Stop): void {
    if (this.itinerary.follow(target)) {
      this.dropConnection(new RoomError("unreachable", "the room has moved to another relay"));
      this.connect();
    } else {
      this.onLost(new RoomError("unreachable", "the relays do not agree on where the room is"));
    }
  }

  private onLost(cause: RoomError): void {
    const mayAskAgain =
      this.state !== "joining" ||
      (this.itinerary.isRedirected &&
        performance.now() < this.startMillis + REDIRECTED_JOIN_MILLIS);
    if (!mayAskAgain || cause.kind !== "unreachable") {
      this.finish(cause);
      return;
    }
    this.dropConnection(cause);
    this.nextAttempt = setTimeout(() => {
      this.connect();
    }, this.itinerary.moveOn());
  }

  private dropConnection(cause: RoomError): void {
    if (this.state === "joined") {
      this.currentState = "reconnecting";
      this.settle();
      this.context.tell((listener) => listener.onReconnecting?.(cause));
      this.setDeadline(this.options.reconnectForMillis ?? DEFAULT_PATIENCE_MILLIS, () => {
        this.finish(new RoomError("unreachable", `could not reconnect: ${cause.message}`));
      });
    }
    void this.endVisit();
  }

  private endVisit(): Promise<void> {
    const closed = this.visit?.end() ?? Promise.resolve();
    this.visit = undefined;
    this.context.joined = undefined;
    this.publications.onConnectionChanged();
    this.roster.onDisconnected();
    return closed;
  }

  private finish(failure: RoomError | undefined): void {
    if (this.state === "closed") return;
    if (!failure) this.visit?.offer({ name: "leave" }, "reliable");
    this.currentState = "closed";
    clearTimeout(this.deadline);
    clearTimeout(this.nextAttempt);
    void this.prepared?.visit.end();
    this.closing = this.endVisit().then(() => {
      this.context.tell((listener) => listener.onClosed?.());
    });
    this.roster.removeIf(() => true);
    if (failure) this.context.tell((listener) => listener.onFailed?.(failure));
    this.settle(failure);
  }

  private setDeadline(millis: number, then: () => void): void {
    clearTimeout(this.deadline);
    this.deadline = setTimeout(then, Math.min(millis, LONGEST_TIMER_MILLIS));
  }
}
