import { messageOf } from "../util/calls.js";
import { BrokenPeer, type Bytes, concat, Reader, Writer } from "../util/fields.js";
import { checkSpec, Codec, type TrackKind, type TrackSpec } from "./spec.js";
import type { FrameType } from "./types.js";

export const VERSION = 1;
export const MAX_FRAME_HEADER_BYTES = 35;

export interface Frame {
  readonly trackId: number;
  readonly sequence: number;
  readonly type: FrameType;
  /** The sequence number of the frame that it needs; its own if it is a key frame. */
  readonly reference: number;
  readonly presentationMicros: number;
  readonly payload: Bytes;
}

export type Command =
  | { name: "hello"; version: number }
  | { name: "announce"; spec: TrackSpec | undefined }
  | { name: "end"; trackId: number; nextSequence: number }
  | { name: "key-frame-request"; trackId: number; fromSequence: number }
  | { name: "goodbye"; refused: boolean; reason: string }
  | { name: "rate-limit"; trackId: number; bitsPerSecond: number }
  | { name: "unknown" };

export type Message = { frame: Frame } | { sequence: number; command: Command };

// A value's number on the wire is its place here.
const KINDS: readonly TrackKind[] = ["audio", "video", "data"];
const TYPES: readonly FrameType[] = ["key", "delta", "discardable"];
const COMMANDS = [
  "hello",
  "announce",
  "end",
  "key-frame-request",
  "goodbye",
  "rate-limit",
] as const;

const COMMAND_BLOCK = 0;
const FRAME_BLOCK = 1;

export function encodeFrame(frame: Omit<Frame, "payload"> & { payload: Uint8Array }): Bytes {
  const time = BigInt(Math.round(frame.presentationMicros));
  const header = new Writer().number(FRAME_BLOCK).group((out) => {
    out.number(frame.trackId, frame.sequence, TYPES.indexOf(frame.type));
    out.number(frame.sequence - frame.reference, (time << 1n) ^ (time >> 63n));
  });
  return concat([header.toBytes(), frame.payload]);
}

export function encodeCommand(sequence: number, command: Command): Bytes {
  if (command.name === "unknown") throw new RangeError("an unknown command cannot be sent");
  const out = new Writer().number(COMMAND_BLOCK, sequence, COMMANDS.indexOf(command.name));
  switch (command.name) {
    case "hello":
      return out.number(command.version).toBytes();
    case "announce":
      if (command.spec) writeSpec(out, command.spec);
      return out.toBytes();
    case "end":
      return out.number(command.trackId, command.nextSequence).toBytes();
    case "key-frame-request":
      return out.number(command.trackId, command.fromSequence).toBytes();
    case "goodbye":
      return out.number(!command.refused).text(command.reason).toBytes();
    case "rate-limit":
      return out.number(command.trackId, command.bitsPerSecond).toBytes();
  }
}

/** Undefined for a type of block from a later version, or from a layer above. */
export function decodeMessage(block: Bytes): Message | undefined {
  const reader = new Reader(block);
  switch (reader.number()) {
    case COMMAND_BLOCK:
      return { sequence: reader.number(), command: readCommand(reader) };
    case FRAME_BLOCK:
      return { frame: readFrame(reader) };
    default:
      return undefined;
  }
}

function readFrame(reader: Reader): Frame {
  const header = reader.group();
  const trackId = header.number();
  const sequence = header.number();
  const type = TYPES[header.number()];
  const distance = header.number();
  const zigzag = header.bigint();
  if (!type || (type === "key") !== (distance === 0) || distance > sequence) {
    throw new BrokenPeer("a frame's type or reference is wrong");
  }
  const presentationMicros = Number((zigzag >> 1n) ^ -(zigzag & 1n));
  const reference = sequence - distance;
  return { trackId, sequence, type, reference, presentationMicros, payload: reader.rest() };
}

function readCommand(reader: Reader): Command {
  const name = COMMANDS[reader.number()];
  switch (name) {
    case "hello":
      return { name, version: reader.number() };
    case "announce":
      return { name, spec: readSpec(reader) };
    case "end":
      return { name, trackId: reader.number(), nextSequence: reader.number() };
    case "key-frame-request":
      return { name, trackId: reader.number(), fromSequence: reader.number() };
    case "goodbye":
      return { name, refused: !reader.flag(), reason: reader.text() };
    case "rate-limit":
      return { name, trackId: reader.number(), bitsPerSecond: reader.number() };
    default:
      return { name: "unknown" };
  }
}

export function writeSpec(out: Writer, spec: TrackSpec): void {
  const { codec } = spec;
  out.number(KINDS.indexOf(codec.kind)).text(spec.source).text(spec.name).text(codec.name);
  if (codec.kind === "audio") out.number(codec.sampleRateHertz, codec.channels);
  if (codec.kind === "video") out.number(codec.width, codec.height);
  if (codec.kind !== "data") out.number(spec.deadlineMillis * 1000);
  out
    .number(spec.priority, spec.minBitsPerSecond, spec.maxBitsPerSecond)
    .bytes(codec.configuration);
}

/** Undefined for a kind of track from a later version. */
export function readSpec(reader: Reader): TrackSpec | undefined {
  const kind = KINDS[reader.number()];
  if (!kind) return undefined;
  const [source, name, codecName] = [reader.text(), reader.text(), reader.text()];
  const codec =
    kind === "data"
      ? Codec.data(codecName)
      : Codec[kind](codecName, reader.number(), reader.number());
  const spec = {
    source,
    name,
    deadlineMillis: kind === "data" ? 0 : reader.number() / 1000,
    priority: reader.number(),
    minBitsPerSecond: reader.number(),
    maxBitsPerSecond: reader.number(),
    codec: { ...codec, configuration: reader.bytes().slice() },
  };
  try {
    return checkSpec(spec);
  } catch (error) {
    throw new BrokenPeer(`a track is malformed: ${messageOf(error)}`);
  }
}
