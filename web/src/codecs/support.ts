import { OPUS } from "./audio-sender.js";
import { baselineFor } from "./h264.js";
import { SAMPLE_RATE_HERTZ } from "./jitter-buffer.js";

const VIDEO = { codec: baselineFor(640, 360), width: 640, height: 360 };
const AUDIO = { codec: OPUS, sampleRate: SAMPLE_RATE_HERTZ, numberOfChannels: 1 };

const CHECKS = {
  WebTransport: () => typeof WebTransport === "function",
  AudioWorklet: () => typeof AudioWorkletNode === "function",
  "H.264 decoding": async () => (await VideoDecoder.isConfigSupported(VIDEO)).supported,
  "H.264 encoding": async () => (await VideoEncoder.isConfigSupported(VIDEO)).supported,
  "Opus decoding": async () => (await AudioDecoder.isConfigSupported(AUDIO)).supported,
  "Opus encoding": async () => (await AudioEncoder.isConfigSupported(AUDIO)).supported,
};

export type Feature = keyof typeof CHECKS;

/** What this browser lacks. On a page that is not a secure context, that is nearly everything. */
export async function missingFeatures(): Promise<Feature[]> {
  const missing: Feature[] = [];
  for (const feature of Object.keys(CHECKS) as Feature[]) {
    try {
      if (!(await CHECKS[feature]())) missing.push(feature);
    } catch {
      missing.push(feature);
    }
  }
  return missing;
}
