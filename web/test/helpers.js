import { readFileSync } from "node:fs";
import { setImmediate as settle } from "node:timers/promises";

const lines = readFileSync(new URL("vectors.properties", import.meta.url), "utf8");

export const bytes = (hex) => Uint8Array.from(Buffer.from(hex, "hex"));

/** The bytes that the Java tests hold to as well. */
export const vector = (name) => bytes(new RegExp(`^${name} = (\\w+)$`, "m").exec(lines)[1]);

/** Puts a test in virtual time, and returns what lets that pass. */
export function virtualTime(t) {
  let nowMillis = 1000;
  t.mock.timers.enable({ apis: ["setTimeout", "setInterval"] });
  t.mock.method(performance, "now", () => nowMillis);
  return async (millis) => {
    for (const end = nowMillis + millis; nowMillis < end;) {
      nowMillis += 5;
      t.mock.timers.tick(5);
      await settle();
    }
  };
}
