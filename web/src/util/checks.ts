import { utf8 } from "./fields.js";

export function checkRange(what: string, value: number, least: number, most: number): void {
  if (!(value >= least && value <= most)) {
    throw new RangeError(`${what} must be from ${least} to ${most}, but is ${value}`);
  }
}

/** A name on the wire: up to 255 bytes of UTF-8, with no control characters. */
export function checkName(what: string, text: string, leastBytes: number): void {
  checkRange(`the bytes in ${what}`, utf8(text).length, leastBytes, 255);
  if (/\p{Cc}/u.test(text)) throw new RangeError(`${what} has a control character`);
}
