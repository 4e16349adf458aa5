// The recipe of docs/browsers.md, as it is printed there, with an authority of the test's own.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { test } from "node:test";
import { callLink, decodes, press, says, visit } from "./page-steps.js";
import { chromium, Command, firefox, Program, until } from "./rig.js";

const HOST = "call.example.org";
const SITE = `https://${HOST}/`;
const folder = mkdtempSync(`${tmpdir()}/punctual-`);
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

const run = (line) =>
  execFileSync("sh", ["-c", line], { cwd: folder, encoding: "utf8", stdio: "pipe" });

/** The first block of the page that holds these words, with its files in the test's folder. */
function recipe(words) {
  const page = readFileSync(new URL("../../docs/browsers.md", import.meta.url), "utf8");
  const blocks = [...page.matchAll(/^```\w+\n([^`]+)```$/gm)].map(([, text]) => text);
  return blocks
    .find((text) => text.includes(words))
    .replaceAll(`/etc/letsencrypt/live/${HOST}`, folder)
    .replace("relay.secret", `${folder}/relay.secret`);
}

function issue(name, issuer, ...extensions) {
  run(
    `openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 90 -subj /CN=${name}` +
      ` -keyout ${name}.key -out ${name}.pem` +
      (issuer ? ` -CA ${issuer}.pem -CAkey ${issuer}.key` : "") +
      extensions.map((extension) => ` -addext ${extension}`).join(""),
  );
}

/** Puts new files in place, and resolves once the relay shows them. */
async function renew(issuer, relay) {
  const usage = ["basicConstraints=CA:FALSE", "extendedKeyUsage=serverAuth"];
  issue("leaf", issuer, `subjectAltName=DNS:${HOST}`, ...usage);
  run(`cat leaf.pem ${issuer}.pem > chain.pem`);
  const printed = relay?.output.length;
  renameSync(`${folder}/leaf.key`, `${folder}/privkey.pem`);
  renameSync(`${folder}/chain.pem`, `${folder}/fullchain.pem`);
  if (relay) {
    await until("the relay has the new files", () =>
      /renewed the/.test(relay.output.slice(printed)),
    );
  }
}

/** A store of certificates, as both browsers keep them, that trusts the test's root. */
function trustingStore(path) {
  mkdirSync(`${folder}/${path}`, { recursive: true });
  run(`certutil -d sql:${path} -N --empty-password`);
  run(`certutil -d sql:${path} -A -n root -t C,, -i root.pem`);
  return `${folder}/${path}`;
}

function startProxy() {
  const folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
  writeFileSync(
    `${folder}/nginx.conf`,
    `daemon off; master_process off; user root; pid nginx.pid; error_log stderr notice; events {}
    http { access_log off; ${folders.map((name) => `${name}_temp_path ${name};`).join(" ")}
    ${recipe("proxy_pass")} }`,
  );
  return new Program("/usr/sbin/nginx", "-e", "stderr", "-p", folder, "-c", "nginx.conf");
}

test("a relay with an authority's certificate, behind nginx, with tokens", async (t) => {
  issue("root");
  issue("intermediate", "root");
  issue("stranger");
  await renew("intermediate");
  run("openssl rand -hex 32 > relay.secret");
  trustingStore("home/.pki/nssdb");

  const [, ...words] = recipe("--cert").match(/[^\s'\\]+/g);
  const relay = new Command(...words, "--no-warm-up");
  const proxy = startProxy();
  t.after(() => Promise.all([relay.stop(), proxy.stop()]));
  // For HTTP/3, each browser takes only public authorities unless it is told otherwise.
  const [chrome, fox] = await Promise.all([
    chromium({
      args: [`--host-resolver-rules=MAP ${HOST} 127.0.0.1`, "--webtransport-developer-mode"],
      env: { ...process.env, HOME: `${folder}/home` },
    }),
    firefox({
      userDataDir: trustingStore("firefox"),
      preferences: {
        "network.dns.localDomains": HOST,
        "network.http.http3.disable_when_third_party_roots_found": false,
      },
    }),
  ]);
  t.after(() => Promise.all([chrome.close(), fox.close()]));
  await Promise.all([relay.printed(/open \S+/), proxy.printed(/nginx\//)]);

  const join = async (browser, name) => {
    const secret = `--secret-file=${folder}/relay.secret`;
    const [token] = await new Command("token", secret, "--room=r", `--name=${name}`).printed(
      /ey\S+(?=\n)/,
    );
    return visit(t, browser, `${callLink(SITE, "r", name)}&join=1#token=${token}`);
  };
  const [ada, bo] = await Promise.all([join(chrome, "Ada"), join(fox, "Bo")]);
  const rejoin = async (page) => {
    await press(page, "#leave");
    await press(page, "#join");
  };

  await t.test("Chromium and Firefox decode each other, trusting no hash", async () => {
    await Promise.all([decodes(ada, ["Bo"]), decodes(bo, ["Ada"])]);
    const directions = await ada.evaluate(async () => (await fetch("server.json")).json());
    assert.deepEqual(directions.fingerprints, []);
  });

  await t.test("another authority's certificate is refused, and calls go on", async () => {
    await renew("stranger", relay);
    await decodes(bo, ["Ada"]);
    for (const page of [ada, bo]) await rejoin(page);
    await Promise.all([ada, bo].map((page) => says(page, "Could not join: cannot connect")));
  });

  await t.test("a renewed certificate is taken", async () => {
    await renew("intermediate", relay);
    for (const page of [ada, bo]) await press(page, "#join");
    await Promise.all([ada, bo].map((page) => says(page, "2 in the call")));
  });
});
