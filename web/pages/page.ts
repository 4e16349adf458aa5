import type { Feature, ServerAddress } from "../src/index.js";

/** The page's query, and its fragment, which never reaches a server and so suits secrets. */
export const parameters = new URLSearchParams(`${location.search}&${location.hash.slice(1)}`);

export function element<T extends Element>(
  selector: string,
  type: new () => T,
  within: ParentNode = document,
): T {
  const found = within.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`the page has no ${selector}`);
  return found;
}

/** Shows words in an element, and hides it when there are none. Text is never markup. */
export function say(target: HTMLElement, words: string): void {
  if (target.textContent !== words) target.textContent = words;
  target.hidden = words === "";
}

export function sentence(words: string): string {
  return words.charAt(0).toUpperCase() + words.slice(1) + (/[.?]$/.test(words) ? "" : ".");
}

/** What `server.json` holds. An empty host stands for the page's own. */
interface Directions {
  readonly host: string;
  readonly port: number;
  readonly fingerprints: string[];
}

/** Asked anew for each connection, since a restart or a renewal changes the certificate. */
export async function findServer(): Promise<ServerAddress> {
  const answer = await fetch("server.json", { signal: AbortSignal.timeout(5000) }).catch(
    () => undefined,
  );
  if (!answer?.ok) throw new Error("the server does not answer");
  const { host, port, fingerprints } = (await answer.json()) as Directions;
  const name = host.includes(":") ? `[${host}]` : host || location.hostname;
  return { url: `https://${name}:${port}/`, fingerprints };
}

/** Why the page cannot work here; empty if it can. */
export function whyUnsupported(missing: readonly Feature[], needed: readonly Feature[]): string {
  const lacking = needed.filter((feature) => missing.includes(feature));
  if (!isSecureContext) {
    return "Browsers allow this page only over HTTPS, or from this machine as localhost.";
  }
  return lacking.length === 0
    ? ""
    : `This browser lacks ${new Intl.ListFormat("en").format(lacking)}. Use a recent Chrome, Edge or Firefox.`;
}

export function formatRate(bitsPerSecond: number): string {
  return bitsPerSecond < 1e6
    ? `${(bitsPerSecond / 1e3).toFixed(0)} kbit/s`
    : `${(bitsPerSecond / 1e6).toFixed(1)} Mbit/s`;
}

/** Fills a description list. */
export function showRows(list: HTMLElement, rows: readonly (readonly [string, string])[]): void {
  const cell = (tag: string, textContent: string): HTMLElement =>
    Object.assign(document.createElement(tag), { textContent });
  list.replaceChildren(...rows.flatMap(([name, value]) => [cell("dt", name), cell("dd", value)]));
}
