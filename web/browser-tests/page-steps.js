// What the checks do on a page, and wait for. Every wait is for an event, never for a speed.
import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { open, until } from "./rig.js";

const SHOTS = fileURLToPath(new URL("../screenshots/", import.meta.url));
mkdirSync(SHOTS, { recursive: true });

/** Opens a page until the test ends. */
export async function visit(t, browser, url, prepare) {
  const page = await open(browser, url, prepare);
  t.after(() => page.browser().connected && page.close());
  return page;
}

export const callLink = (site, room, name) =>
  `${site}?room=${room}&name=${encodeURIComponent(name)}&size=320x180&fps=10`;

export const press = (page, id) => page.$eval(id, (button) => button.click());
export const shoot = (page, name) => page.screenshot({ path: `${SHOTS}${name}.png` });
export const has = (page, selector) => until(`the page has ${selector}`, () => page.$(selector));

export const says = (page, words) =>
  until(`the page says "${words}"`, async () =>
    (await page.evaluate(() => document.body.innerText)).includes(words),
  );

/** Waits until the page has decoded more of each of these participants' video and audio. */
export async function decodes(page, names) {
  const counts = () =>
    page.$$eval("[data-participant]", (tiles) =>
      Object.fromEntries(
        tiles.map(({ dataset: d }) => [d.participant, [+d.pictures, +d.audioFrames]]),
      ),
    );
  const first = await counts();
  for (const name of names) {
    for (const [index, what, more] of [
      [0, "video", 20],
      [1, "audio", 100],
    ]) {
      const wanted = (first[name]?.[index] ?? 0) + more;
      await until(
        `${name}'s ${what} is decoded`,
        async () => (await counts())[name]?.[index] >= wanted,
      ).catch(async (error) => {
        console.error(
          await counts(),
          await page.$eval("body", (body) => body.innerText),
          page.errors,
        );
        throw error;
      });
    }
  }
}
