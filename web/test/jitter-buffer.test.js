import assert from "node:assert/strict";
import { test } from "node:test";
import { JitterBuffer } from "../dist/codecs/jitter-buffer.js";

const CHUNK = 960;
const tone = (at) => 0.5 * Math.sin((2 * Math.PI * 210 * at) / 48_000);

/** Plays 4 s of a tone. `dueOf` gives each chunk's time, or nothing to lose it. */
function play(dueOf) {
  const buffer = new JitterBuffer();
  const out = new Float32Array(200 * CHUNK);
  for (let now = 0, next = 0; now < out.length; now += 128) {
    for (; next * CHUNK <= now; next++) {
      const samples = Float32Array.from({ length: CHUNK }, (_, i) => tone(next * CHUNK + i));
      if (dueOf(next) !== undefined) buffer.push(samples, dueOf(next));
    }
    buffer.render(out.subarray(now, now + 128), now);
  }
  const steps = out.map((sample, i) => Math.abs(sample - (out[i - 1] ?? 0)));
  assert.ok(
    steps.every((step) => step < 0.04),
    "there is a click",
  );
  return { out, buffer };
}

const peak = (out, chunk) => Math.max(...out.subarray(chunk * CHUNK, (chunk + 1) * CHUNK));

test("audio whose times only wobble is played untouched", () => {
  const { out, buffer } = play((chunk) => (chunk + 3) * CHUNK + (chunk % 3) * 200);
  const start = 3 * CHUNK - 240;
  assert.equal(buffer.concealedSamples, 0);
  assert.ok(
    out
      .subarray(4 * CHUNK)
      .every((sample, i) => Math.abs(sample - tone(4 * CHUNK + i - start)) < 1e-6),
  );
});

test("a lost chunk is bridged, and a long gap fades to silence", () => {
  const lost = (chunk) => chunk === 20 || (chunk >= 50 && chunk < 100);
  const { out } = play((chunk) => (lost(chunk) ? undefined : (chunk + 3) * CHUNK));
  assert.ok(peak(out, 23) > 0.3);
  assert.equal(peak(out, 90), 0);
  assert.ok(peak(out, 110) > 0.49);
});

test("a falling delay is shed without a gap", () => {
  const delayOf = (chunk) => Math.max(2, 10 - chunk / 25);
  const { out, buffer } = play((chunk) =>
    chunk < 190 ? (chunk + delayOf(chunk)) * CHUNK : undefined,
  );
  assert.ok(peak(out, 190) > 0.49);
  assert.ok(peak(out, 199) < 0.1, "the last chunk was played late");
  assert.ok(buffer.concealedSamples < 8 * CHUNK);
});
