import assert from "node:assert/strict";
import { test } from "node:test";
import { Codec, MediaSession, Playout, TrackSpec } from "../dist/index.js";
import { bytes, virtualTime } from "./helpers.js";

const CAMERA = TrackSpec.conferenceVideo("camera", Codec.video("h264", 640, 360));
const MICROPHONE = TrackSpec.conferenceAudio("microphone", Codec.audio("opus", 48_000, 1));

/** Two sessions. A test sets what the link does with the next blocks. */
function newPair(t, playout = Playout.immediate()) {
  const link = { delayMillis: 20, drops: false, targetBitsPerSecond: 1_000_000 };
  const heard = { frames: [], ended: [], closed: [] };
  const onTrack = ({ spec }) => ({
    onFrame: (frame) => heard.frames.push(frame),
    onEnded: () => heard.ended.push(spec.name),
  });
  const onClosed = (reason) => heard.closed.push(reason);
  const pass = virtualTime(t);
  const [sender, receiver] = [0, 1].map(() => new MediaSession(playout, { onTrack, onClosed }));
  for (const [from, to] of [
    [sender.connectionListener, receiver.connectionListener],
    [receiver.connectionListener, sender.connectionListener],
  ]) {
    const timers = [];
    from.onOpen({
      maxBlockBytes: 1 << 20,
      estimate: () => ({ ...link, waitingBytes: 0 }),
      retreat: (id) => clearTimeout(timers[id]),
      close: async () => setTimeout(() => from.onClosed({ kind: "closed-here" }), 50),
      send(block) {
        const [id, { drops }] = [timers.length, link];
        const arrive = () => (to.onBlock(block), from.onDelivered(id, true));
        timers.push(
          setTimeout(drops ? () => from.onDropped(id, "deadline") : arrive, link.delayMillis),
        );
        return id;
      },
    });
  }
  const numbers = () => heard.frames.splice(0).map((frame) => frame.data[0]);
  return { sender, receiver, link, heard, numbers, pass };
}

function newEncoder() {
  const encoder = { rate: 0, keyFrameRequests: 0 };
  encoder.onTargetRate = (rate) => (encoder.rate = rate);
  encoder.onKeyFrameRequest = () => encoder.keyFrameRequests++;
  return encoder;
}

test("data comes in order, even before its track's announcement", async (t) => {
  const { sender, link, heard, numbers, pass } = newPair(t);
  link.delayMillis = 100;
  const track = sender.publish(TrackSpec.data("chat"));
  for (const number of [0, 1, 2]) {
    link.delayMillis = 60 - 20 * number;
    track.send(Uint8Array.of(number), 0);
  }
  track.close();
  await pass(200);
  assert.deepEqual(numbers(), [0, 1, 2]);
  assert.deepEqual(heard.ended, ["chat"]);
});

test("a dropped frame costs what needs it, and asks for a key frame", async (t) => {
  const { sender, link, numbers, pass } = newPair(t);
  const encoder = newEncoder();
  const track = sender.publish(CAMERA, encoder);
  await pass(1000);
  const requestsBefore = encoder.keyFrameRequests;
  const types = ["key", "discardable", "delta", "delta", "delta"];
  for (const [number, type] of types.entries()) {
    link.drops = number % 2 === 1;
    track.send(Uint8Array.of(number), number, type);
  }
  await pass(700);
  assert.deepEqual(numbers(), [0, 2]);
  assert.equal(encoder.keyFrameRequests, requestsBefore + 1);

  assert.equal(track.send(Uint8Array.of(5), 5, "delta"), false);
  track.send(Uint8Array.of(6), 6, "key");
  await pass(50);
  assert.deepEqual(numbers(), [6]);
  assert.deepEqual(track.stats(), { framesOnTime: 3, framesLate: 0, framesLost: 4, bytes: 3 });
});

test("audio has its rate first, and video pauses and resumes", async (t) => {
  const { sender, link, pass } = newPair(t);
  const [video, audio] = [newEncoder(), newEncoder()];
  sender.publish(CAMERA, video);
  sender.publish(MICROPHONE, audio);
  for (const [target, rates] of [
    [1_000_000, [32_000, 948_000]],
    [100_000, [32_000, 0]],
    [140_000, [32_000, 0]],
    [300_000, [32_000, 248_000]],
  ]) {
    link.targetBitsPerSecond = target;
    await pass(600);
    assert.deepEqual([audio.rate, video.rate], rates);
  }
});

test("a still screen lends its share to the camera", async (t) => {
  const { sender, pass } = newPair(t);
  const encoder = newEncoder();
  const camera = sender.publish(CAMERA, encoder);
  sender.publish(TrackSpec.screen("screen", CAMERA.codec));
  for (let frame = 0; frame < 100; frame++) {
    await pass(40);
    camera.send(new Uint8Array(Math.floor(encoder.rate / 200)), frame, "key");
  }
  assert.ok(encoder.rate > 950_000, `${encoder.rate}`);
});

test("the buffer grows to cover resent audio, and follows a step of the clock", async (t) => {
  const { sender, link, heard, pass } = newPair(t, Playout.adaptive());
  const track = sender.publish(MICROPHONE);
  const run = async (frames, stepMicros) => {
    for (let frame = 0; frame < frames; frame++) {
      link.delayMillis = frame % 25 === 10 ? 120 : 20;
      track.send(bytes("00"), performance.now() * 1000 + stepMicros);
      await pass(20);
    }
    return heard.frames
      .splice(0)
      .map((frame) => frame.dueMillis - (frame.presentationMicros - stepMicros) / 1000);
  };
  for (const stepMicros of [0, -3.6e9, 3.6e9]) {
    await run(100, stepMicros);
    const delays = await run(100, stepMicros);
    assert.equal(delays.length, 100);
    assert.ok(Math.min(...delays) >= 120 && Math.max(...delays) <= 160, `${delays}`);
  }
});

test("neither a slow start nor one late frame holds the buffer long", async (t) => {
  const { sender, link, heard, pass } = newPair(t, Playout.adaptive());
  const track = sender.publish(MICROPHONE);
  const delayAfter = async (frames, delayMillisOf) => {
    for (let frame = 0; frame < frames; frame++) {
      link.delayMillis = delayMillisOf(frame);
      track.send(bytes("00"), performance.now() * 1000);
      await pass(20);
    }
    const { dueMillis, presentationMicros } = heard.frames.at(-1);
    return dueMillis - presentationMicros / 1000;
  };
  await pass(100);
  assert.ok((await delayAfter(50, (frame) => Math.max(20, 300 - 20 * frame))) <= 50);
  assert.ok((await delayAfter(25, (frame) => (frame === 10 ? 200 : 20))) >= 200);
  assert.ok((await delayAfter(250, () => 20)) <= 50);
});

test("a malformed block ends the session at both ends, with the reason", async (t) => {
  const { receiver, heard, pass } = newPair(t);
  await pass(50);
  receiver.connectionListener.onBlock(bytes("0109"));
  await pass(200);
  const reason = { kind: "protocol-error", message: "a message is cut short" };
  assert.deepEqual(heard.closed, [reason, reason]);
});
