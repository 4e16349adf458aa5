// Starts the punctual command and Debian's browsers, for the checks and the benchmark.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { networkInterfaces } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import puppeteer from "puppeteer-core";

const PUNCTUAL = process.env.PUNCTUAL ?? fileURLToPath(new URL("../../punctual", import.meta.url));
const PATIENCE_MILLIS = 90_000;

if (Object.keys(networkInterfaces()).some((name) => name !== "lo")) {
  throw new Error("browsers call home: run this through web/browser-tests/isolated");
}

/** Resolves with the first truthy result of `look`. */
export async function until(what, look) {
  for (const end = Date.now() + PATIENCE_MILLIS; Date.now() < end; await sleep(200)) {
    const result = await look();
    if (result) return result;
  }
  throw new Error(`gave up waiting until ${what}`);
}

export class Program {
  output = "";

  constructor(file, ...args) {
    this.process = spawn(file, args, { stdio: ["ignore", "pipe", "pipe"] });
    this.exited = once(this.process, "close");
    for (const stream of [this.process.stdout, this.process.stderr]) {
      stream.setEncoding("utf8").on("data", (text) => (this.output += text));
    }
  }

  /** Resolves with the match, once the command has printed it. */
  printed(pattern) {
    return until(`a command prints ${pattern}`, () => {
      const match = pattern.exec(this.output);
      if (!match && this.process.exitCode !== null) throw new Error(this.output);
      return match;
    });
  }

  async stop(signal = "SIGTERM") {
    this.process.kill(signal);
    await this.exited;
  }
}

export class Command extends Program {
  constructor(...args) {
    super(PUNCTUAL, ...args);
  }
}

export function chromium({ allowDevices = true, args = [], ...more } = {}) {
  return puppeteer.launch({
    executablePath: "/usr/bin/chromium",
    timeout: PATIENCE_MILLIS,
    args: [
      "--no-sandbox",
      "--disable-gpu",
      "--use-fake-device-for-media-stream",
      allowDevices ? "--use-fake-ui-for-media-stream" : "--deny-permission-prompts",
      ...args,
    ],
    ...more,
  });
}

/** Firefox runs no audio without a sound server: see `isolated`. */
export function firefox({ preferences = {}, ...more } = {}) {
  return puppeteer.launch({
    browser: "firefox",
    executablePath: "/usr/bin/firefox-esr",
    timeout: PATIENCE_MILLIS,
    extraPrefsFirefox: {
      "media.navigator.streams.fake": true,
      "media.navigator.permission.disabled": true,
      ...preferences,
    },
    ...more,
  });
}

/** Opens a page, whose `errors` gathers what its scripts throw or log as errors. */
export async function open(browser, url, prepare = () => {}) {
  const page = await browser.newPage();
  page.errors = [];
  page.on("pageerror", (error) => page.errors.push(String(error)));
  page.on("console", (message) => {
    const fromNetwork = /net::ERR_/.test(message.text());
    if (message.type() === "error" && !fromNetwork) page.errors.push(message.text());
  });
  await page.setViewport({ width: 1100, height: 700 });
  await page.evaluateOnNewDocument(prepare);
  await page.goto(url, { timeout: PATIENCE_MILLIS });
  return page;
}

/** Serves an empty page beside the scripts of this package, on every loopback address. */
export async function serveScripts(port) {
  const server = createServer(async (request, response) => {
    const script = /^(\/[\w-]+)+\.js$/.test(request.url);
    const file = new URL(`..${request.url}`, import.meta.url);
    response.setHeader("Content-Type", script ? "text/javascript" : "text/html");
    response.end(script ? await readFile(file).catch(() => "") : "<!doctype html><body>");
  });
  await once(server.listen(port).unref(), "listening");
}

/** Starts a server with --web, and resolves with it once it is ready. */
export async function serve(name, port, ...args) {
  const command = new Command(name, "--web", `127.0.0.1:${port}`, ...args);
  [, command.link] = await command.printed(/open (\S+)/);
  [, command.fingerprint] = await command.printed(/listening.* (\w{64})/);
  const { fingerprints } = await (await fetch(`${command.link}server.json`)).json();
  command.address = { url: `https://127.0.0.1:${port}/`, fingerprints };
  return command;
}
