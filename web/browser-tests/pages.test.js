// The pages and the library in real browsers, against one server with its own certificate.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { callLink, decodes, has, press, says, shoot, visit } from "./page-steps.js";
import { chromium, Command, firefox, open, serve, serveScripts, until } from "./rig.js";

const MARKUP = "<img src=x>Bo";

let relay, chrome, fox;

before(async () => {
  await serveScripts(9000);
  [relay, chrome, fox] = await Promise.all([
    serve("relay", 8080, "--no-warm-up"),
    chromium(),
    firefox(),
  ]);
});

after(() => Promise.all([relay?.stop(), chrome?.close(), fox?.close()]));

test("a call between Chromium, Firefox and the desktop", async (t) => {
  const to = [
    "--to",
    "127.0.0.1:8080",
    "--pin",
    relay.fingerprint,
    "--room",
    "standup",
    "--name",
    "Cy",
  ];
  const desktop = new Command(
    "call",
    ...to,
    "--headless",
    "--no-warm-up",
    "--size=320x180",
    "--fps=10",
  );
  t.after(() => desktop.stop().then(() => t.diagnostic(desktop.output.slice(-800))));
  await desktop.printed(/joined standup/);
  const ada = await visit(t, chrome, callLink(relay.link, "standup", "Ada"));
  await until("the preview plays", () =>
    ada.$eval("#preview video", (video) => video.currentTime > 0),
  );
  await shoot(ada, "lobby");
  await ada.click("#join");
  const bo = await visit(t, fox, `${callLink(relay.link, "standup", MARKUP)}&join=1`);

  await t.test("each decodes the others' video and audio", async () => {
    await Promise.all([decodes(ada, [MARKUP, "Cy"]), decodes(bo, ["Ada", "Cy"])]);
    await has(ada, "[data-participant].speaking");
    await press(ada, "#show-statistics");
    await Promise.all([shoot(ada, "call-chromium"), shoot(bo, "call-firefox")]);
    await desktop.stop("SIGINT");
    for (const name of ["Ada", MARKUP]) {
      const row = new RegExp(`^${name} +(\\d+) +\\S+ +\\S+ +(\\d+) +\\S+ +(\\d+)$`, "m");
      const [pictures, audioFrames, errors] = row.exec(desktop.output)?.slice(1).map(Number) ?? [];
      assert.ok(pictures >= 10 && audioFrames >= 50 && errors === 0, desktop.output);
    }
  });

  await t.test("names stay text", async () => {
    await says(ada, MARKUP);
    assert.equal(await ada.$("main img"), null);
  });

  await t.test("mute, camera and screen share show at the other end", async () => {
    for (const id of ["#microphone", "#camera"]) await press(ada, id);
    await has(bo, '[data-participant="Ada"].muted canvas[hidden]');
    await ada.click("#share");
    await has(bo, '[data-screen="Ada"] canvas:not([hidden])');
    await shoot(bo, "screen-share");
    for (const id of ["#share", "#microphone", "#camera"]) await press(ada, id);
    await has(bo, "#screens:empty");
    await decodes(bo, ["Ada"]);
  });

  await t.test("the call outlives a relay that is killed and started anew", async () => {
    await relay.stop("SIGKILL");
    await Promise.all([says(ada, "Reconnecting"), says(bo, "Reconnecting")]);
    relay = await serve("relay", 8080, "--no-warm-up");
    await Promise.all([decodes(ada, [MARKUP]), decodes(bo, ["Ada"])]);
  });

  await t.test("leaving is seen", async () => {
    await press(bo, "#leave");
    await says(ada, "Nobody else is here");
    assert.deepEqual([...ada.errors, ...bo.errors], []);
  });
});

test("the page says what is wrong", async (t) => {
  const old = await visit(t, chrome, relay.link, () => delete globalThis.WebTransport);
  await says(old, "This browser lacks WebTransport");

  const shy = await chromium({ allowDevices: false });
  try {
    const page = await open(shy, callLink(relay.link, "a", "Ada"));
    await says(page, "The camera was refused");
    await shoot(page, "camera-refused");
    await page.click("#join");
    await says(page, "Nobody else is here");
  } finally {
    await shy.close();
  }
});

for (const name of ["Chromium", "Firefox"]) {
  const browser = () => (name === "Firefox" ? fox : chrome);

  test(`${name} gets sealed messages whole and in order, and another site is refused`, async (t) => {
    const exchange = async (relay) => {
      const { Room } = await import("/dist/index.js");
      const options = { relay, room: "messages", encryptionKey: new Uint8Array(16).fill(7) };
      const sent = Array.from({ length: 300 }, (_, n) =>
        new Uint8Array(n % 100 ? n : 60_000).fill(n),
      );
      const { promise, resolve } = Promise.withResolvers();
      const got = [];
      const onMessage = (_, message) => got.push(message) === sent.length && resolve();
      const receiver = await Room.join({ ...options, identity: "a" }, { onTrack() {}, onMessage });
      const sender = await Room.join({ ...options, identity: "b" }, { onTrack() {} });
      if (!sent.every((message) => sender.send(message, "reliable"))) return "refused";
      await promise;
      await Promise.all([sender.close(), receiver.close()]);
      return got.every((message, n) => String(message) === String(sent[n])) ? "whole" : "altered";
    };
    const own = await visit(t, browser(), "http://127.0.0.1:9000/");
    assert.equal(await own.evaluate(exchange, relay.address), "whole");

    const foreign = await visit(t, browser(), "http://127.0.0.2:9000/");
    await assert.rejects(foreign.evaluate(exchange, relay.address), /cannot connect/);
    await relay.printed(/refused a page of http:\/\/127.0.0.2:9000/);
  });
}

test("the game answers a key press, and turns away one player too many", async (t) => {
  const server = await serve(
    "game-server",
    8081,
    "--no-warm-up",
    "--size=480x270",
    "--fps=20",
    "--max-players=1",
  );
  t.after(() => server.stop());
  const plays = async (page) => {
    const count = (what) => page.$eval("canvas", (canvas, what) => +canvas.dataset[what], what);
    await until("the game is shown", async () => (await count("pictures")) > 20);
    assert.equal(await count("inputsAnswered"), 0);
    await page.keyboard.down("d");
    await until("the key is answered", async () => (await count("inputsAnswered")) > 0);
    assert.deepEqual(page.errors, []);
  };
  const first = await visit(t, chrome, server.link);
  await plays(first);
  await shoot(first, "game");

  const second = await visit(t, fox, server.link);
  await says(second, "all the players that it takes");
  await first.goto("about:blank");
  await plays(second);
});
