// Bundles the pages' scripts into public/js. They are committed, so that the jar can be built with
// only a JDK and Maven. With --check, it fails if they are not what the sources give.
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const checking = process.argv.includes("--check");
const { outputFiles = [] } = await build({
  absWorkingDir: fileURLToPath(new URL("..", import.meta.url)),
  entryPoints: {
    call: "pages/call/main.ts",
    game: "pages/game/main.ts",
    "audio-worklet": "src/codecs/audio-worklet.ts",
  },
  outdir: "public/js",
  bundle: true,
  format: "esm",
  target: "es2023",
  minify: true,
  banner: { js: '// Made by "npm run bundle" from web/pages and web/src. Do not edit.' },
  write: !checking,
});

for (const { path, text } of outputFiles) {
  if (text !== (await readFile(path, "utf8").catch(() => ""))) {
    console.error(`${path} is stale: run "npm run bundle" in web/ and commit the result`);
    process.exitCode = 1;
  }
}
