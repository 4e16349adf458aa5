import assert from "node:assert/strict";
import { test } from "node:test";
import { Room } from "../dist/index.js";
import { virtualTime } from "./helpers.js";
import { scriptRelays, Signal } from "./scripted-relay.js";

const READY = 5;
const PIN = "ab".repeat(32);
const GIVEN = { url: "https://a:4433/calls?v=1", fingerprints: [PIN] };
const hosts = (...fleet) => [Signal.welcome(), Signal.relays(...fleet)];

async function join(t, relays, relay = GIVEN) {
  const pass = virtualTime(t);
  const connections = scriptRelays(t, relays);
  const failures = [];
  const listener = { onTrack() {}, onFailed: (cause) => failures.push(cause) };
  const room = new Room({ relay, room: "standup", identity: "ada" }, listener);
  await pass(1000);
  const namesOf = (some) => some.map(({ host }) => host).join("");
  const tried = () => namesOf(connections);
  const open = () => namesOf(connections.filter(({ isClosed }) => !isClosed));
  return { room, connections, failures, pass, tried, open };
}

for (const [trust, given] of [
  ["its hashes", GIVEN],
  ["an authority", { url: GIVEN.url }],
]) {
  test(`a caller that is sent on keeps its path, and trusts only ${trust}`, async (t) => {
    const relays = { a: [Signal.redirect("b", 5000)], b: hosts("b", "a") };
    const { room, connections, open } = await join(t, relays, given);
    assert.equal(room.state, "joined");
    assert.equal(room.stats().reconnections, 0);
    assert.equal(open(), "b");
    assert.equal(connections[1].url, "https://b:5000/calls?v=1");
    assert.deepEqual(connections[1].hashes, given.fingerprints ?? []);
  });
}

for (const [host, port] of [["b/x"], ["a@b"], ["b:1"], [""], ["b", 0], ["b", 65_536]]) {
  test(`"${host}" with port ${port ?? 4433} is not dialled`, async (t) => {
    const { failures, tried } = await join(t, { a: [Signal.redirect(host, port)] });
    assert.equal(failures[0].kind, "incompatible");
    assert.equal(tried(), "a");
  });
}

test("a room that moves is away for one round trip", async (t) => {
  const { room, connections, pass, tried, open } = await join(t, { a: hosts("a"), b: hosts("b") });
  connections[0].say(Signal.prepare("b"));
  await pass(100);
  assert.ok(!connections[0].heard.includes(READY));
  await pass(6000);
  assert.equal(connections[0].heard.at(-1), READY);
  assert.deepEqual(connections[1].heard, []);

  connections[0].say(Signal.redirect("b"));
  await pass(120);
  assert.deepEqual([room.state, room.stats().reconnections], ["joined", 1]);
  await pass(1000);
  assert.deepEqual([tried(), open()], ["ab", "b"]);
});

test("a prepared connection that is of no use is closed", async (t) => {
  const relays = { a: hosts("a"), b: hosts("b"), c: hosts("c") };
  const { room, connections, pass, tried, open } = await join(t, relays);
  connections[0].say(Signal.prepare("b"));
  await pass(1000);
  connections[0].say(Signal.redirect("c"));
  await pass(1000);
  assert.deepEqual([room.state, tried(), open()], ["joined", "abc", "c"]);

  connections[2].say(Signal.prepare("a"));
  await pass(1000);
  void room.close();
  await pass(1500);
  assert.deepEqual([tried(), open()], ["abca", ""]);
});

test("a prepared connection that has died is made anew", async (t) => {
  const relays = { a: hosts("a"), b: hosts("b") };
  const { room, connections, pass, tried } = await join(t, relays);
  connections[0].say(Signal.prepare("b"));
  await pass(500);
  delete relays.b;
  await pass(6000);
  relays.b = hosts("b");
  connections[0].say(Signal.redirect("b"));
  await pass(500);
  assert.deepEqual([room.state, tried()], ["joined", "abb"]);
});

for (const [fate, answer] of [
  ["fails", () => Promise.reject(new Error("down"))],
  ["hangs", () => new Promise(() => {})],
]) {
  test(`a quiet caller outlives two relays in 10 s, while its page's server ${fate}`, async (t) => {
    const relays = { a: hosts("a", "b", "c"), c: hosts("c") };
    const relay = async () => (relays.a ? GIVEN : answer());
    const { room, connections, pass, open } = await join(t, relays, relay);
    await pass(8000);
    assert.equal(connections.length, 1);

    delete relays.a;
    await pass(10_000);
    assert.deepEqual([room.state, open()], ["joined", "c"]);
    assert.deepEqual(connections.at(-1).hashes, [PIN]);
  });
}

test("a first join that is sent to a dead relay asks again", async (t) => {
  const relays = { a: [Signal.redirect("b")] };
  const { room, pass, tried } = await join(t, relays);
  relays.a = hosts("a");
  await pass(3000);
  assert.deepEqual([room.state, tried()], ["joined", "aba"]);
});

test("relays that point at each other are given up on", async (t) => {
  const relays = { a: [Signal.redirect("b")], b: [Signal.redirect("a")] };
  const { failures, pass, tried, open } = await join(t, relays);
  await pass(15_000);
  assert.match(failures[0].message, /do not agree/);
  assert.ok(tried().length <= 40, tried());
  assert.equal(open(), "");
});

test("a first join to a silent relay fails, and is not repeated", async (t) => {
  const { failures, pass, tried } = await join(t, {});
  await pass(12_000);
  assert.deepEqual([failures[0].kind, tried()], ["unreachable", "a"]);
});
