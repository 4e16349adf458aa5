import type { TrackSpec } from "../tracks/spec.js";
import { readSpec, writeSpec } from "../tracks/wire.js";
import { checkRange } from "../util/checks.js";
import { BrokenPeer, type Bytes, Reader, utf8, Writer } from "../util/fields.js";

/** The type of a message of the application's, and of a block that carries a lossy one. */
export const DATA = 32;

/** In place of a participant's ID: all the others. */
export const EVERYONE = 0n;

const VERSION = 1;
const MAX_RELAYS = 9;
const PLAIN_HOST = /^([\w.-]{1,253}|[0-9a-f:.]{2,45})$/i;
const MODES = ["never", "among-the-loudest", "always"] as const;
const CALLER_TYPES = {
  hello: 0,
  describe: 1,
  subscribe: 2,
  level: 3,
  leave: 4,
  ready: 5,
  data: DATA,
};

export interface DescribedTrack {
  readonly id: number;
  readonly muted: boolean;
  readonly spec: TrackSpec;
}

/** All that a participant says of itself. It is sent whole whenever a part changes. */
export interface Description {
  readonly metadata: string;
  readonly encrypted: boolean;
  readonly tracks: readonly DescribedTrack[];
}

/** What a caller wants of one track. A size of zero stands for the largest. */
export interface Wish {
  readonly participantId: bigint;
  readonly trackId: number;
  readonly mode: (typeof MODES)[number];
  readonly width: number;
  readonly height: number;
}

export type CallerSignal =
  | { name: "hello"; key: Bytes; formerIdentity: string; description: Description }
  | { name: "describe"; description: Description }
  | { name: "subscribe"; wishes: readonly Wish[] }
  | { name: "level"; trackId: number; level: number }
  | { name: "leave" | "ready" }
  | { name: "data"; peerId: bigint; payload: Uint8Array };

interface Seat {
  readonly id: bigint;
  readonly identity: string;
  readonly canPublish: boolean;
}

export type Welcome = Seat & {
  name: "welcome";
  version: number;
  resumed: boolean;
  present: number;
};
export type Present = Seat & { name: "present"; description: Description };

export type RelaySignal =
  | Welcome
  | Present
  | { name: "left"; id: bigint }
  | { name: "demand"; trackId: number; layers: number }
  | { name: "speakers"; ids: bigint[] }
  | { name: "withheld"; participantId: bigint; trackId: number; withheld: boolean }
  | { name: "token"; token: string }
  | { name: "retry"; reason: string }
  | { name: "redirect" | "prepare"; relay: string }
  | { name: "relays"; relays: string[] }
  | { name: "data"; peerId: bigint; payload: Bytes };

/** A caller's first message: a line each. Throws `RangeError` for what a relay would refuse. */
export function encodeJoin(room: string, identity: string, token: string): Bytes {
  const lines = [
    checkLine("a room's name", room, 1, 64),
    checkLine("a participant's name", identity, 1, 64),
    checkLine("a token", token, 0, 4096),
  ];
  return utf8(lines.join("\n"));
}

function checkLine(what: string, text: string, least: number, most: number): string {
  if (text.trim().length < least || text.length > most || /[\p{Cc}\p{Cs}]/u.test(text)) {
    throw new RangeError(`${what} needs ${least} to ${most} characters, none a control character`);
  }
  return text;
}

export function checkMetadata(metadata: string): string {
  checkRange("the bytes in metadata", utf8(metadata).length, 0, 1024);
  return metadata;
}

export function encodeSignal(signal: CallerSignal): Bytes {
  const out = new Writer().number(CALLER_TYPES[signal.name]);
  switch (signal.name) {
    case "hello":
      out.number(VERSION).bytes(signal.key).text(signal.formerIdentity);
      return writeDescription(out, signal.description).toBytes();
    case "describe":
      return writeDescription(out, signal.description).toBytes();
    case "subscribe":
      return out.list(signal.wishes, writeWish).toBytes();
    case "level":
      return out.number(signal.trackId, signal.level).toBytes();
    case "leave":
    case "ready":
      return out.toBytes();
    case "data":
      return out.number(signal.peerId).bytes(signal.payload).toBytes();
  }
}

function writeDescription(out: Writer, description: Description): Writer {
  return out.group((fields) => {
    fields.text(description.metadata).number(description.encrypted);
    fields.list(description.tracks, (inner, track) => {
      inner.number(track.id, track.muted).group((spec) => {
        writeSpec(spec, track.spec);
      });
    });
  });
}

function writeWish(out: Writer, wish: Wish): void {
  out.number(wish.participantId, wish.trackId, MODES.indexOf(wish.mode), wish.width, wish.height);
}

/** Undefined for a signal from a later version. */
export function decodeSignal(message: Bytes): RelaySignal | undefined {
  const reader = new Reader(message);
  switch (reader.number()) {
    case 16:
      return {
        name: "welcome",
        version: reader.number(),
        ...readSeat(reader),
        resumed: reader.flag(),
        present: reader.number(),
      };
    case 17:
      return { name: "present", ...readSeat(reader), description: readDescription(reader.group()) };
    case 18:
      return { name: "left", id: reader.bigint() };
    case 19:
      return { name: "demand", trackId: reader.number(), layers: reader.number() };
    case 20:
      return { name: "speakers", ids: reader.list((inner) => inner.bigint()) };
    case 21:
      return {
        name: "withheld",
        participantId: reader.bigint(),
        trackId: reader.number(),
        withheld: reader.flag(),
      };
    case 22:
      return { name: "token", token: reader.text() };
    case 23:
      return { name: "retry", reason: reader.text() };
    case 24:
      return { name: "redirect", relay: readAddress(reader) };
    case 25:
      return { name: "relays", relays: reader.list(readAddress).slice(0, MAX_RELAYS) };
    case 26:
      return { name: "prepare", relay: readAddress(reader) };
    case DATA:
      return { name: "data", peerId: reader.bigint(), payload: reader.bytes() };
    default:
      return undefined;
  }
}

/** A host and port, as in a URL. */
function readAddress(reader: Reader): string {
  const [host, port] = [reader.text(), reader.number()];
  const url = `https://${host.includes(":") ? `[${host}]` : host}:${port}`;
  if (!PLAIN_HOST.test(host) || port === 0 || !URL.canParse(url)) {
    throw new BrokenPeer("a relay's address is malformed");
  }
  return new URL(url).host;
}

function readSeat(reader: Reader): Seat {
  return { id: reader.bigint(), identity: reader.text(), canPublish: reader.flag() };
}

function readDescription(reader: Reader): Description {
  return {
    metadata: reader.text(),
    encrypted: reader.flag(),
    tracks: reader.list(readTrack).flat(),
  };
}

/** Empty for a kind of track from a later version. */
function readTrack(reader: Reader): DescribedTrack[] {
  const [id, muted, spec] = [reader.number(), reader.flag(), readSpec(reader.group())];
  return spec ? [{ id, muted, spec }] : [];
}
