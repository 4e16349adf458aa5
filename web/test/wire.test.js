import assert from "node:assert/strict";
import { test } from "node:test";
import * as blocks from "../dist/blocks/wire.js";
import { Codec, TrackSpec } from "../dist/index.js";
import { frameMetadata, Opener, RoomKey, Sealer } from "../dist/rooms/sframe.js";
import { decodeSignal, encodeJoin, encodeSignal } from "../dist/rooms/signals.js";
import { decodeMessage, encodeCommand, encodeFrame } from "../dist/tracks/wire.js";
import { BrokenPeer } from "../dist/util/fields.js";
import { bytes, vector } from "./helpers.js";

const ID = 2n ** 62n - 2n;
const video = TrackSpec.conferenceVideo("caméra", Codec.video("h264", 640, 360));
const opus = { ...Codec.audio("opus", 48_000, 1), configuration: bytes("0102") };
const audio = { ...TrackSpec.conferenceAudio("microphone", opus), source: "ada" };
const description = {
  metadata: "m",
  encrypted: true,
  tracks: [{ id: 3, muted: true, spec: video }],
};
const seat = { id: ID, identity: "ada", canPublish: true };

const COMMANDS = {
  hello: { name: "hello", version: 1 },
  video: { name: "announce", spec: video },
  audio: { name: "announce", spec: audio },
  data: { name: "announce", spec: TrackSpec.data("input") },
  end: { name: "end", trackId: 2, nextSequence: 70_000 },
  request: { name: "key-frame-request", trackId: 2, fromSequence: 64 },
  goodbye: { name: "goodbye", refused: true, reason: "full" },
  limit: { name: "rate-limit", trackId: 2, bitsPerSecond: 150_000 },
};

const CALLER_SIGNALS = {
  hello: { key: new Uint8Array(16), formerIdentity: "ada", description },
  describe: { description },
  subscribe: {
    wishes: [{ participantId: ID, trackId: 3, mode: "always", width: 320, height: 180 }],
  },
  level: { trackId: 3, level: 100 },
  leave: {},
  ready: {},
  data: { peerId: ID, payload: bytes("0102") },
};

const RELAY_SIGNALS = {
  welcome: { version: 1, ...seat, resumed: false, present: 2 },
  present: { ...seat, description },
  left: { id: ID },
  demand: { trackId: 3, layers: 5 },
  speakers: { ids: [ID, 1n] },
  withheld: { participantId: ID, trackId: 3, withheld: true },
  token: { token: "t" },
  retry: { reason: "busy" },
  redirect: { relay: "b.example:4433" },
  relays: { relays: ["b.example:4433", "[::1]"] },
  prepare: { relay: "b.example:4433" },
  data: CALLER_SIGNALS.data,
};

test("commands and frames have the bytes that Java's have", () => {
  for (const [name, command] of Object.entries(COMMANDS)) {
    assert.deepEqual(encodeCommand(7, command), vector(`command.${name}`), name);
    assert.deepEqual(decodeMessage(vector(`command.${name}`)), { sequence: 7, command }, name);
  }
  const frame = {
    trackId: 2,
    sequence: 300,
    type: "discardable",
    reference: 298,
    presentationMicros: -5_000_000_000,
    payload: bytes("0102"),
  };
  assert.deepEqual(encodeFrame(frame), vector("frame"));
  assert.deepEqual(decodeMessage(vector("frame")), { frame });
});

test("so do a room's signals", () => {
  assert.deepEqual(encodeJoin("room", "ada", "t"), vector("join"));
  for (const [name, fields] of Object.entries(CALLER_SIGNALS)) {
    assert.deepEqual(encodeSignal({ name, ...fields }), vector(`signal.${name}`), name);
  }
  for (const [name, fields] of Object.entries(RELAY_SIGNALS)) {
    assert.deepEqual(decodeSignal(vector(`signal.${name}`)), { name, ...fields });
  }
});

test("so do the greeting, a label and a report", () => {
  const rates = { minBitsPerSecond: 50_000, startBitsPerSecond: 600_000, maxBitsPerSecond: 8e6 };
  assert.deepEqual(blocks.encodeGreeting(rates), vector("greeting"));
  assert.deepEqual(
    blocks.encodeLabel(5, 9000, 10, { deadlineMillis: 300, priority: 4 }),
    vector("label"),
  );
  assert.deepEqual(blocks.decodeReport(vector("report")), {
    sequence: 1,
    targetBitsPerSecond: 600_000,
    windowBytes: 6000,
    roundTripMillis: 0,
    queueDelayMillis: 0,
    progress: [[5, 1200]],
  });
});

test("a sealed frame opens once, and only as the frame that it was", async () => {
  const key = new RoomKey(new Uint8Array(16));
  const metadata = frameMetadata("ada", "camera", -2, "delta");
  const sealed = await new Sealer(key, ID, 300n).seal(bytes("0102"), metadata);
  assert.deepEqual(sealed, vector("sealed"));

  const opener = new Opener(key);
  assert.equal(
    await opener.open(sealed, frameMetadata("eve", "camera", -2, "delta")),
    "unreadable",
  );
  assert.equal(await opener.open(sealed.subarray(0, 5), metadata), "unreadable");
  assert.deepEqual(await opener.open(sealed, metadata), bytes("0102"));
  assert.equal(await opener.open(sealed, metadata), "replayed");
});

test("what a later version adds is skipped", () => {
  assert.equal(decodeMessage(bytes("3f0102")), undefined);
  assert.deepEqual(decodeMessage(bytes("00013f0102")).command, { name: "unknown" });
  assert.deepEqual(decodeMessage(bytes("0002013f0102")).command, {
    name: "announce",
    spec: undefined,
  });
  assert.equal(decodeSignal(bytes("1f01")), undefined);
});

test("any damage to a message is read or refused, and nothing else", () => {
  const cases = [
    ...Object.keys(COMMANDS).map((name) => [decodeMessage, vector(`command.${name}`)]),
    ...Object.keys(RELAY_SIGNALS).map((name) => [decodeSignal, vector(`signal.${name}`)]),
    [decodeMessage, vector("frame")],
    [blocks.decodeReport, vector("report")],
  ];
  let refused = 0;
  for (const [decode, whole] of cases) {
    for (const at of whole.keys()) {
      const changed = [0, 0x3f, 0x7f, 0xbf, 0xff].map((byte) => whole.with(at, byte));
      for (const damaged of [whole.slice(0, at), ...changed]) {
        try {
          decode(damaged);
        } catch (error) {
          assert.ok(error instanceof BrokenPeer, error);
          refused++;
        }
      }
    }
  }
  assert.ok(refused > 500);
});
