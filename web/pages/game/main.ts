import {
  type CloseReason,
  connect,
  type FrameListener,
  type IncomingTrack,
  MediaSession,
  missingFeatures,
  type OutgoingTrack,
  Playout,
  TrackSpec,
  VideoPlayer,
} from "../../src/index.js";
import { messageOf, sleep } from "../../src/util/calls.js";
import {
  element,
  findServer,
  formatRate,
  say,
  sentence,
  showRows,
  whyUnsupported,
} from "../page.js";
import { Controls } from "./controls.js";
import { LatencyMeter } from "./latency-meter.js";

const RETRY_MILLIS = 2000;

const canvas = element("canvas", HTMLCanvasElement);
const status = element("#status", HTMLElement);
const latency = new LatencyMeter();
let inputs: OutgoingTrack | undefined;
let pictures = 0;
let bytes = 0;

function onTrack(track: IncomingTrack): FrameListener | undefined {
  if (track.spec.name === "receipts") {
    return {
      onFrame: ({ data, presentationMicros }) => {
        latency.onReceipt(data, presentationMicros);
      },
    };
  }
  if (!VideoPlayer.plays(track)) return undefined;
  const player = new VideoPlayer(track, canvas, (presentationMicros) => {
    latency.onDrawn(presentationMicros);
    Object.assign(canvas.dataset, { pictures: ++pictures, inputsAnswered: latency.answered });
    say(status, "");
  });
  return {
    onFrame: (frame) => {
      bytes += frame.data.length;
      player.onFrame(frame);
    },
    onEnded: () => {
      player.onEnded();
    },
  };
}

/** Plays one game, until its connection ends. */
function play(): Promise<CloseReason> {
  return new Promise((onClosed, reject) => {
    const session = new MediaSession(Playout.immediate(), { onTrack, onClosed });
    inputs = session.publish(TrackSpec.data("input"));
    latency.restart();
    findServer()
      .then((server) => connect(server, session.connectionListener))
      .catch(reject);
  });
}

function showStatistics(): void {
  let last = { pictures, bytes };
  setInterval(() => {
    const millis = latency.medianMillis;
    showRows(element("dl", HTMLElement), [
      ["Input to picture", millis === undefined ? "–" : `${millis.toFixed(0)} ms`],
      ["Pictures", `${pictures - last.pictures}/s`],
      ["Rate", formatRate(8 * (bytes - last.bytes))],
    ]);
    last = { pictures, bytes };
  }, 1000);
}

async function start(): Promise<void> {
  const unsupported = whyUnsupported(await missingFeatures(), ["WebTransport", "H.264 decoding"]);
  say(status, unsupported || "Connecting…");
  if (unsupported) return;
  new Controls(canvas, (inputId, message) => {
    latency.onSent(inputId);
    inputs?.send(message, performance.now() * 1000);
  });
  showStatistics();
  for (;;) {
    const why = await play().then((reason) => reason.message, messageOf);
    say(status, `${sentence(why)} Trying again…`);
    await sleep(RETRY_MILLIS);
  }
}

void start();
