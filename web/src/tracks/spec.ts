import { checkName, checkRange } from "../util/checks.js";
import type { Bytes } from "../util/fields.js";

export type TrackKind = "audio" | "video" | "data";

/** What a receiver needs to know to decode a track. Numbers of another kind's are zero. */
export interface Codec {
  readonly kind: TrackKind;
  readonly name: string;
  readonly width: number;
  readonly height: number;
  readonly sampleRateHertz: number;
  readonly channels: number;
  /** The bytes that set up the decoder. */
  readonly configuration: Bytes;
}

/** Describes a track. Start from a preset, and change it with `{ ...preset, priority: 2 }`. */
export interface TrackSpec {
  /** Where the track comes from. The tracks of one source are played in step. */
  readonly source: string;
  readonly name: string;
  readonly codec: Codec;
  /** Zero for a data track, which is reliable. */
  readonly deadlineMillis: number;
  readonly priority: number;
  readonly minBitsPerSecond: number;
  readonly maxBitsPerSecond: number;
}

const BLANK = {
  width: 0,
  height: 0,
  sampleRateHertz: 0,
  channels: 0,
  configuration: new Uint8Array(),
};

export const Codec = {
  video: (name: string, width: number, height: number): Codec => ({
    ...BLANK,
    kind: "video",
    name,
    width,
    height,
  }),
  audio: (name: string, sampleRateHertz: number, channels: number): Codec => ({
    ...BLANK,
    kind: "audio",
    name,
    sampleRateHertz,
    channels,
  }),
  data: (name: string): Codec => ({ ...BLANK, kind: "data", name }),
};

function preset(
  kind: TrackKind,
  deadlineMillis: number,
  priority: number,
  minBitsPerSecond: number,
  maxBitsPerSecond: number,
): (name: string, codec: Codec) => TrackSpec {
  return (name, codec) => {
    if (codec.kind !== kind) throw new RangeError(`this preset is for ${kind}, not ${codec.kind}`);
    const rates = { minBitsPerSecond, maxBitsPerSecond };
    return checkSpec({ source: "", name, codec, deadlineMillis, priority, ...rates });
  };
}

export const TrackSpec = {
  conferenceAudio: preset("audio", 300, 0, 16_000, 32_000),
  conferenceVideo: preset("video", 400, 4, 100_000, 2_500_000),
  screen: preset("video", 2_000, 4, 50_000, 4_000_000),
  gameAudio: preset("audio", 100, 0, 32_000, 128_000),
  gameVideo: preset("video", 100, 2, 300_000, 50_000_000),
  data: (name: string, format = Codec.data("bytes")): TrackSpec =>
    preset("data", 0, 0, 0, 0)(name, format),
};

/** Throws `RangeError` for what a peer would refuse. */
export function checkSpec(spec: TrackSpec): TrackSpec {
  const { codec } = spec;
  checkName("a track's source", spec.source, 0);
  checkName("a track's name", spec.name, 1);
  checkName("a codec's name", codec.name, 1);
  checkRange("a configuration's size", codec.configuration.length, 0, 4096);
  checkRange("a priority", spec.priority, 0, 255);
  checkRateRange(codec.kind, spec.minBitsPerSecond, spec.maxBitsPerSecond);
  if (codec.kind === "video") {
    checkRange("a width", codec.width, 1, 16_384);
    checkRange("a height", codec.height, 1, 16_384);
  } else if (codec.kind === "audio") {
    checkRange("a sample rate", codec.sampleRateHertz, 1, 768_000);
    checkRange("the number of channels", codec.channels, 1, 255);
  }
  if (codec.kind !== "data") checkRange("a deadline", spec.deadlineMillis, 0.001, 24 * 3_600_000);
  return spec;
}

export function checkRateRange(kind: TrackKind, minRate: number, maxRate: number): void {
  checkRange("minBitsPerSecond", minRate, kind === "data" ? 0 : 1, maxRate);
  checkRange("maxBitsPerSecond", maxRate, minRate, 1e12);
}
