// A call through `punctual link` whose capacity falls and recovers, each way, beside Chromium's own
// WebRTC. Arguments name the runs (up, down, webrtc), and each run takes the next seed for its loss,
// from SEED on. FRAMES is the start of a file name for each frame's times.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium, Command, open, serve, serveScripts } from "./rig.js";
import { hardAudio, hardVideo } from "./test-media.js";

const [START, FALL, RISE, END] = [3000, 12_000, 22_000, 32_000];
const LINK = [
  `--rate=3M,700k@${FALL}ms,3M@${RISE}ms`,
  "--loss=2%",
  "--delay=25ms",
  "--queue=300ms",
];
const AUDIO_DEADLINE_MILLIS = 300;
const OLDEST_PICTURE_MILLIS = 500;
const FREEZE_MILLIS = 300;
const AUDIO_FRAME_MILLIS = 20;
const HALF_THE_LINK_KILOBITS = 1500;

/** When the video stood still or was stale, as [from, to]. */
function freezes(video) {
  const fresh = video.filter((frame) => frame.shown - frame.sent <= OLDEST_PICTURE_MILLIS);
  const times = [...fresh.map((frame) => frame.shown).sort((a, b) => a - b), Infinity];
  return times
    .map((to, index) => [Math.max(START, times[index - 1] ?? 0), Math.min(END, to)])
    .filter(([from, to]) => to - from > FREEZE_MILLIS);
}

function summarise({ audio, video }) {
  const spoken = audio.filter((frame) => frame.sent >= START && frame.sent < END);
  const delays = spoken
    .map((frame) => frame.arrived - frame.sent || Infinity)
    .sort((a, b) => a - b);
  const onTime = delays.filter((delay) => delay <= AUDIO_DEADLINE_MILLIS).length;
  const stills = freezes(video);
  const seconds = (millis) => +(millis / 1000).toFixed(1);
  const backAfter = (step, next) =>
    seconds(Math.max(0, ...stills.filter(([from]) => from < next).map(([, to]) => to - step)));
  const shownIn = (from, to) =>
    video.filter(({ shown, sent }) => shown && sent >= from && sent < to);
  const kilobits = (from, to) =>
    Math.round((8 * shownIn(from, to).reduce((sum, frame) => sum + frame.bytes, 0)) / (to - from));
  const ages = shownIn(START, END).map((frame) => frame.shown - frame.sent);
  const atHalfTheLink = shownIn(RISE + 500, END).find(
    ({ sent }) => kilobits(sent - 500, sent) >= HALF_THE_LINK_KILOBITS,
  );
  return {
    // Well under 100, the machine was too busy for the other figures to count.
    "audio captured, %": Math.round((100 * spoken.length * AUDIO_FRAME_MILLIS) / (END - START)),
    "audio on time, %": +((100 * onTime) / spoken.length).toFixed(1),
    "audio p95, ms": Math.round(delays[Math.floor(0.95 * delays.length)]),
    "video back after fall, s": backAfter(FALL, RISE),
    "after rise, s": backAfter(RISE, END),
    "half the link after rise, s": atHalfTheLink ? seconds(atHalfTheLink.sent - RISE) : "never",
    "frozen, s": seconds(stills.reduce((sum, [from, to]) => sum + to - from, 0)),
    "median picture age, ms": Math.round(ages.sort((a, b) => a - b)[ages.length >> 1]),
    "pictures/s": Math.round((1000 * ages.length) / (END - START)),
    "video kbit/s": [kilobits(START, FALL), kilobits(FALL, RISE), kilobits(RISE, END)].join(" / "),
  };
}

async function run(name, seed, browser, relay) {
  let link;
  const startLink = async (port) => {
    const shape = `--shape=${name === "down" ? "down" : "up"}`;
    link = new Command(
      "link",
      "--listen=127.0.0.1:0",
      `--to=127.0.0.1:${port}`,
      ...LINK,
      shape,
      `--seed=${seed}`,
    );
    return (await link.printed(/listening on \S+:(\d+)/))[1];
  };
  const page = await open(browser, "http://127.0.0.1:9000/");
  try {
    await page.exposeFunction("startLink", startLink);
    const elapsedMillis = await page.evaluate(
      async (name, relay) => {
        globalThis.benchmark = await import("/browser-tests/benchmark-page.js");
        const { benchmark, startLink } = globalThis;
        if (name === "webrtc") return benchmark.overWebRtc(startLink);
        const throughLink = { ...relay, url: `https://127.0.0.1:${await startLink(8080)}/` };
        return benchmark.overPunctual(relay, throughLink, name === "up");
      },
      name,
      relay.address,
    );
    await sleep(END + 1000 - elapsedMillis);
    const frames = await page.evaluate(() => globalThis.benchmark.results());
    if (process.env.FRAMES)
      writeFileSync(`${process.env.FRAMES}-${name}-${seed}.json`, JSON.stringify(frames));
    return summarise(frames);
  } finally {
    await page.close();
    await link?.stop();
  }
}

const folder = mkdtempSync(`${tmpdir()}/punctual-`);
writeFileSync(`${folder}/video.y4m`, hardVideo());
writeFileSync(`${folder}/audio.wav`, hardAudio());
await serveScripts(9000);
const [relay, browser] = await Promise.all([
  serve("relay", 8080),
  chromium({
    args: [
      `--use-file-for-fake-video-capture=${folder}/video.y4m`,
      `--use-file-for-fake-audio-capture=${folder}/audio.wav`,
      "--allow-loopback-in-peer-connection",
    ],
  }),
]);
try {
  let seed = Number(process.env.SEED ?? 1);
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : ["up", "down", "webrtc"]) {
    console.log(name, await run(name, seed++, browser, relay));
  }
} finally {
  await Promise.all([browser.close(), relay.stop()]);
  rmSync(folder, { recursive: true });
}
