import type { ServerAddress } from "../blocks/types.js";
import { sleep } from "../util/calls.js";
import type { RoomOptions } from "./types.js";

/** A relay's host and port, as in a URL; or `GIVEN`. */
export type Stop = string;

/** The address that the application gives, whatever that is by now. */
const GIVEN: Stop = "";

const MAX_REDIRECTS = 4;
const FIRST_OPEN_WITHIN_MILLIS = 2000;
const FIRST_PAUSE_MILLIS = 200;
const LONGEST_PAUSE_MILLIS = 3000;

/** A connection that ends sooner than this counts as one more failed round. */
const STEADY_MILLIS = 5000;

/** The application's answer may come from the very machine that has died. */
const FRESH_ANSWER_MILLIS = 500;

/**
 * Which relay to try next, and when. A round asks each known relay once, and follows where it
 * points. Outside a fleet, a round is the one address that the application gave.
 */
export class Itinerary {
  current = GIVEN;
  /** The first is the relay that said so. */
  fleet: readonly Stop[] = [];

  private round: Stop[] = [];
  private lastJoined = GIVEN;
  private answer: ServerAddress | undefined;
  private redirects = 0;
  private patienceMillis = FIRST_OPEN_WITHIN_MILLIS;
  private wasHurried = false;
  private pauseMillis = FIRST_PAUSE_MILLIS;
  private steadyAtMillis = Infinity;

  constructor(private readonly given: RoomOptions["relay"]) {}

  /** True if a relay has said that the room is at the current stop. */
  get isRedirected(): boolean {
    return this.redirects > 0;
  }

  /** A dead relay may be silent, and must not use up the time in which another could answer. */
  get openWithinMillis(): number | undefined {
    return this.isRedirected || this.fleet.length > 1 ? this.patienceMillis : undefined;
  }

  /** A relay says only where to go. What to trust there is always the application's word. */
  async locate(stop: Stop): Promise<ServerAddress> {
    const given = await this.ask(stop !== GIVEN || this.fleet.length > 1);
    if (stop === GIVEN) return given;
    const { pathname, search } = new URL(given.url);
    return { ...given, url: `https://${stop}${pathname}${search}` };
  }

  /** The network may only be slow, so the next round waits longer. */
  onNotOpenInTime(): void {
    this.wasHurried = true;
  }

  onJoined(): void {
    this.lastJoined = this.current;
    this.round = [];
    this.redirects = 0;
    this.patienceMillis = FIRST_OPEN_WITHIN_MILLIS;
    this.wasHurried = false;
    this.steadyAtMillis = performance.now() + STEADY_MILLIS;
  }

  /** False if the relays seem to send the caller in circles. */
  follow(target: Stop): boolean {
    this.current = target;
    return ++this.redirects <= MAX_REDIRECTS;
  }

  /** Moves on from a relay that has failed, and returns how long to wait before the next. */
  moveOn(): number {
    if (this.round.length > 0) {
      this.go(this.round);
      return 0;
    }
    this.go([...this.others(), ...this.formerRelay()]);
    this.patienceMillis *= this.wasHurried ? 2 : 1;
    this.wasHurried = false;
    this.pauseMillis =
      performance.now() >= this.steadyAtMillis
        ? FIRST_PAUSE_MILLIS
        : Math.min(2 * this.pauseMillis, LONGEST_PAUSE_MILLIS);
    this.steadyAtMillis = Infinity;
    // Random, so that a relay's callers return spread out.
    return (this.pauseMillis * (1 + Math.random())) / 2;
  }

  /** Starts a round at the relay that had the room, which has given no reason for doubt. */
  startWithFormer(): void {
    this.go([...this.formerRelay(), ...this.others()]);
  }

  private go([next = GIVEN, ...rest]: readonly Stop[]): void {
    this.current = next;
    this.round = rest;
    this.redirects = 0;
  }

  /** Its own address may differ from the one that reached it, as behind a load balancer. */
  private formerRelay(): Stop[] {
    return this.distinct([this.lastJoined, ...this.fleet.slice(0, 1)]);
  }

  /** From a random place in the list, so that a dead relay's callers spread out. */
  private others(): Stop[] {
    const start = Math.floor(Math.random() * this.fleet.length);
    const all = this.distinct([GIVEN, ...this.fleet.slice(start), ...this.fleet]);
    const former = this.formerRelay();
    return all.filter((stop) => !former.includes(stop));
  }

  private distinct(stops: readonly Stop[]): Stop[] {
    const givenHost = this.answer && new URL(this.answer.url).host;
    return [...new Set(stops.map((stop) => (stop === givenHost ? GIVEN : stop)))];
  }

  private async ask(mayBeStale: boolean): Promise<ServerAddress> {
    const { given, answer: earlier } = this;
    const asking = (async () => {
      const answer = typeof given === "function" ? await given() : given;
      if (!URL.canParse(answer.url)) throw new RangeError(`${answer.url} is not a URL`);
      return (this.answer = answer);
    })();
    if (!earlier || !mayBeStale) return asking;
    return Promise.race([
      asking.catch(() => earlier),
      sleep(FRESH_ANSWER_MILLIS).then(() => earlier),
    ]);
  }
}
