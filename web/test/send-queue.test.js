import assert from "node:assert/strict";
import { test } from "node:test";
import { SendQueue } from "../dist/blocks/send-queue.js";

function newQueue() {
  const log = [];
  const queue = new SendQueue({
    open: (id) => ({
      write: (piece, last) => log.push(`${id}: ${piece.length}${last ? " end" : ""}`),
      abort: () => log.push(`${id}: abort`),
    }),
    onDelivered: (id) => log.push(`${id}: delivered`),
    onDropped: (id, reason) => log.push(`${id}: ${reason}`),
  });
  const report = (...progress) =>
    queue.onReport({ windowBytes: 4032, roundTripMillis: 40, progress });
  report();
  return { queue, report, taken: () => log.splice(0) };
}

const add = (queue, sizeBytes, priority, deadlineMillis) =>
  queue.add(new Uint8Array(sizeBytes), { priority, deadlineMillis }, 0);

test("the browser gets a window of video, and audio at once", () => {
  const { queue, report, taken } = newQueue();
  add(queue, 9000, 8, 400);
  add(queue, 80, 0, 300);
  assert.deepEqual(taken(), ["0: 4032", "1: 80 end"]);

  add(queue, 1500, 4, 400);
  report([0, 4032], [1, 80]);
  assert.deepEqual(taken(), ["2: 1500 end", "0: 2436"]);
  assert.equal(queue.waitingBytes, 2532);
});

test("a late block is aborted, and its room goes to the next", () => {
  const { queue, taken } = newQueue();
  add(queue, 9000, 4, 100);
  add(queue, 500, 4, 100);
  add(queue, 500, 4);
  taken();
  queue.expire(95);
  assert.deepEqual(taken(), ["0: abort", "0: deadline", "1: deadline", "2: 500 end"]);
});

test("a block that is all under way may still get its receipt", () => {
  const { queue, taken } = newQueue();
  add(queue, 500, 4, 100);
  add(queue, 500, 4, 100);
  taken();
  queue.expire(200);
  queue.onReceipt(0, true);
  queue.expire(250);
  queue.onReceipt(1, false);
  assert.deepEqual(taken(), ["0: delivered", "1: abort", "1: deadline"]);
});

test("a full queue refuses, and closing gives every block one outcome", () => {
  const { queue, taken } = newQueue();
  let accepted = 0;
  while (add(queue, 0, 0) !== undefined) accepted++;
  queue.close();
  assert.equal(accepted, 4096);
  assert.equal(taken().filter((line) => line.endsWith("connection-closed")).length, accepted);
  assert.ok(queue.isEmpty);
});
