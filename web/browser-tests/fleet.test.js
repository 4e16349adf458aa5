// Pages on a fleet of three relays and a real Redis. The times are reported, and not judged.
import assert from "node:assert/strict";
import { test } from "node:test";
import { callLink, decodes, visit } from "./page-steps.js";
import { chromium, firefox, Program, serve, until } from "./rig.js";

const PORTS = [8080, 8081, 8082];

/** Runs in a page: notes the port of its latest connection, and its longest wait for audio. */
function watch() {
  globalThis.WebTransport = class extends WebTransport {
    constructor(url, options) {
      super(url, options);
      this.ready.then(() => (globalThis.relayPort = +new URL(url).port)).catch(() => {});
    }
  };
  let heardMillis = Infinity;
  new MutationObserver(() => {
    const gapMillis = performance.now() - heardMillis;
    globalThis.longestGapMillis = Math.max(globalThis.longestGapMillis ?? 0, gapMillis);
    heardMillis = performance.now();
  }).observe(document, { subtree: true, attributeFilter: ["data-audio-frames"] });
}

test("Chromium and Firefox on a fleet", async (t) => {
  const redis = new Program("redis-server", "--bind", "127.0.0.1", "--save", "");
  const relays = new Map();
  t.after(() => Promise.all([redis, ...relays.values()].map((each) => each.stop("SIGKILL"))));
  await redis.printed(/Ready to accept/);
  const start = async (port) => {
    const fleet = ["--redis=redis://127.0.0.1:6379", `--advertise=127.0.0.1:${port}`];
    relays.set(port, await serve("relay", port, "--no-warm-up", ...fleet));
  };
  const [chrome, fox] = await Promise.all([chromium(), firefox(), ...PORTS.map(start)]);
  t.after(() => Promise.all([chrome.close(), fox.close()]));

  const join = (browser, port, name) =>
    visit(t, browser, `${callLink(relays.get(port).link, "r", name)}&join=1`, watch);
  const pages = await Promise.all([join(chrome, 8080, "Ada"), join(fox, 8081, "Bo")]);
  const onBoth = (step) => Promise.all(pages.map((page) => page.evaluate(step)));
  const meetAwayFrom = async (formerPort) => {
    const port = await until("both are on one relay", async () => {
      const [one, other] = await onBoth(() => globalThis.relayPort);
      return one === other && one !== formerPort && one;
    });
    await Promise.all([decodes(pages[0], ["Bo"]), decodes(pages[1], ["Ada"])]);
    return port;
  };
  const outlive = async (t, signal) => {
    const [port] = await onBoth(() => ((globalThis.longestGapMillis = 0), globalThis.relayPort));
    await Promise.all([relays.get(port).stop(signal), meetAwayFrom(port)]);
    const gaps = await onBoth(() => Math.round(globalThis.longestGapMillis));
    t.diagnostic(`longest gaps in audio: ${gaps.join(" and ")} ms`);
  };

  await t.test("they meet, though they asked different relays", () => meetAwayFrom());
  await t.test("they follow a relay that drains", (t) => outlive(t, "SIGTERM"));
  await t.test("they find the last relay after a kill", (t) => outlive(t, "SIGKILL"));
  assert.deepEqual(
    pages.flatMap((page) => page.errors),
    [],
  );
});
