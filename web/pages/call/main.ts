import { missingFeatures, type RoomOptions, Speaker } from "../../src/index.js";
import { messageOf } from "../../src/util/calls.js";
import { element, findServer, parameters, say, sentence, whyUnsupported } from "../page.js";
import { Call } from "./call.js";
import { Device } from "./device.js";
import { Stage } from "./stage.js";
import { Tile } from "./tile.js";

const nameInput = element("#name", HTMLInputElement);
const roomInput = element("#room", HTMLInputElement);
const joinButton = element("#join", HTMLButtonElement);
const shareButton = element("#share", HTMLButtonElement);
const form = element("form", HTMLFormElement);

const [width = 1280, height = 720] =
  /^(\d+)x(\d+)$/
    .exec(parameters.get("size") ?? "")
    ?.slice(1)
    .map(Number) ?? [];
const frameRate = Number(parameters.get("fps")) || 30;
const camera = new Device("camera", { video: { width, height, frameRate } }, render);
const microphone = new Device(
  "microphone",
  { audio: { echoCancellation: true, noiseSuppression: true } },
  render,
);
const stage = new Stage();
const own = new Tile();
let call: Call | undefined;
let problem = "";

function render(): void {
  for (const device of [camera, microphone]) {
    const button = element(`#${device.name}`, HTMLButtonElement);
    button.ariaPressed = String(!!device.media);
    button.title = `Turn the ${device.name} ${device.media ? "off" : "on"}`;
  }
  shareButton.ariaPressed = String(!!call?.screen);
  shareButton.title = call?.screen ? "Stop sharing" : "Share your screen";
  own.showOwn(camera.media, !microphone.media);
  const problems = [problem, camera.problem, microphone.problem];
  say(element("#problem", HTMLElement), problems.filter(Boolean).join("\n"));
  call?.send(microphone.media, camera.media);
}

function showProblem(words: string): void {
  problem = words;
  render();
}

function showLobby(words: string): void {
  call = undefined;
  document.body.className = "lobby";
  joinButton.disabled = false;
  joinButton.textContent = "Join";
  own.setName(nameInput.value, "You");
  element("#preview", HTMLElement).append(own.root);
  showProblem(words);
}

function roomOptions(): RoomOptions {
  const key = parameters.get("key");
  if (key !== null && !/^([0-9a-f]{2})+$/i.test(key))
    throw new Error("the link's key is not hexadecimal");
  const encryptionKey = Uint8Array.from(key?.match(/../g) ?? [], (pair) => parseInt(pair, 16));
  return {
    relay: findServer,
    room: roomInput.value.trim(),
    identity: nameInput.value.trim(),
    token: parameters.get("token") ?? "",
    ...(key !== null && { encryptionKey }),
  };
}

async function join(): Promise<void> {
  joinButton.disabled = true;
  joinButton.textContent = "Joining…";
  showProblem("");
  let speaker: Speaker | undefined;
  try {
    speaker = await Speaker.open();
    call = new Call(roomOptions(), stage, own, speaker, {
      onJoined: () => {
        document.body.className = "in-call";
        stage.place(own);
        render();
      },
      onChanged: render,
      onProblem: showProblem,
      onEnded: (failure) => {
        const what = document.body.className === "lobby" ? "Could not join" : "The call ended";
        showLobby(failure ? sentence(`${what}: ${failure.message}`) : "");
      },
    });
  } catch (error) {
    speaker?.close();
    showLobby(sentence(messageOf(error)));
  }
}

/** The link names the room and carries its key, but not this participant's name or token. */
async function copyLink(): Promise<void> {
  const link = new URL(location.pathname, location.href);
  link.searchParams.set("room", call?.room.name ?? "");
  const key = parameters.get("key");
  if (key !== null) link.hash = `key=${key}`;
  const label = element("#invite", HTMLButtonElement);
  await navigator.clipboard.writeText(link.href);
  label.textContent = "Copied";
  setTimeout(() => (label.textContent = "Copy link"), 2000);
}

function onClick(id: string, action: (button: HTMLButtonElement) => unknown): void {
  const button = element(`#${id}`, HTMLButtonElement);
  button.addEventListener("click", () => action(button));
}

function listen(): void {
  for (const device of [camera, microphone]) {
    onClick(device.name, () => {
      device.toggle();
    });
  }
  onClick("share", () => call?.toggleSharing());
  onClick("leave", () => call?.end());
  onClick("invite", copyLink);
  onClick("show-statistics", (button) => {
    button.ariaPressed = String(!element("#statistics", HTMLElement).toggleAttribute("hidden"));
  });
  nameInput.addEventListener("input", () => {
    own.setName(nameInput.value, "You");
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!joinButton.disabled) void join();
  });
  addEventListener("pagehide", () => call?.end());
  addEventListener("online", () => {
    if (call?.room.state === "reconnecting") call.room.reconnect();
  });
}

async function start(): Promise<void> {
  nameInput.value = parameters.get("name") ?? "";
  roomInput.value = parameters.get("room") ?? "lobby";
  own.root.classList.add("own");
  const missing = await missingFeatures();
  const unsupported = whyUnsupported(missing, [
    "WebTransport",
    "AudioWorklet",
    "H.264 decoding",
    "Opus decoding",
  ]);
  showLobby(unsupported);
  if (unsupported) {
    for (const button of document.querySelectorAll("button")) button.disabled = true;
    return;
  }
  listen();
  shareButton.hidden =
    !("getDisplayMedia" in navigator.mediaDevices) || missing.includes("H.264 encoding");
  for (const [device, feature] of [
    [microphone, "Opus encoding"],
    [camera, "H.264 encoding"],
  ] as const) {
    if (missing.includes(feature)) {
      element(`#${device.name}`, HTMLButtonElement).disabled = true;
      device.turnOff(`This browser lacks ${feature}, so it cannot send your ${device.name}.`);
    } else {
      void device.turnOn();
    }
  }
  if (parameters.get("join") === "1") form.requestSubmit();
}

void start();
