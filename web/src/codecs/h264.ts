const SLICE = 1;
const SEQUENCE_PARAMETERS = 7;
const TYPE_BITS = 0x1f;
const REFERENCE_BITS = 0x60;

/** The codec's name in a track's announcement. Frames are in Annex B form. */
export const H264 = "h264";

/** From the first unit of this type, up to the frame's end. */
function findUnit(frame: Uint8Array, type: number): Uint8Array | undefined {
  for (let at = frame.indexOf(1, 2); at >= 0; at = frame.indexOf(1, at + 1)) {
    if (frame[at - 1] === 0 && frame[at - 2] === 0 && ((frame[at + 1] ?? 0) & TYPE_BITS) === type) {
      return frame.subarray(at + 1);
    }
  }
  return undefined;
}

/** WebCodecs's name for the frame's profile and level; undefined if it does not state them. */
export function codecStringOf(frame: Uint8Array): string | undefined {
  const parameters = findUnit(frame, SEQUENCE_PARAMETERS)?.subarray(1, 4);
  if (parameters?.length !== 3) return undefined;
  return `avc1.${Array.from(parameters, (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

/** True for a picture that no other refers to. */
export function isDiscardable(frame: Uint8Array): boolean {
  const header = findUnit(frame, SLICE)?.[0];
  return header !== undefined && (header & REFERENCE_BITS) === 0;
}

/** Constrained baseline, which every decoder takes, at a level that holds the size. */
export function baselineFor(width: number, height: number): string {
  const pixels = width * height;
  return `avc1.42e0${pixels <= 1280 * 720 ? "1f" : pixels <= 1920 * 1088 ? "2a" : "33"}`;
}
