import { ignore, messageOf } from "../util/calls.js";
import { checkRange } from "../util/checks.js";
import { BrokenPeer, type Bytes } from "../util/fields.js";
import { Connection } from "./connection.js";
import { numbersOf } from "./streams.js";
import {
  ConnectFailedError,
  type ConnectionListener,
  type ConnectionOptions,
  type RateLimits,
  type ServerAddress,
} from "./types.js";
import { decodeAnswer, encodeGreeting } from "./wire.js";

const DEFAULT_RATES: RateLimits = {
  minBitsPerSecond: 50_000,
  startBitsPerSecond: 600_000,
  maxBitsPerSecond: 8_000_000,
};

/**
 * Connects to a Punctual server that takes WebTransport.
 *
 * @throws ConnectFailedError if that fails; the listener then hears nothing
 */
export async function connect(
  server: ServerAddress,
  listener: ConnectionListener,
  options: ConnectionOptions = {},
): Promise<Connection> {
  const rates = options.rateLimits ?? DEFAULT_RATES;
  checkRange("minBitsPerSecond", rates.minBitsPerSecond, 10_000, rates.startBitsPerSecond);
  checkRange("maxBitsPerSecond", rates.maxBitsPerSecond, rates.startBitsPerSecond, 1e10);
  const hashes = server.fingerprints?.map(hashOf) ?? [];
  const url = new URL(server.url);
  // Chromium tries only ::1 for this name, and a server on 0.0.0.0 is not there.
  if (url.hostname === "localhost" && hashes.length > 0) url.hostname = "127.0.0.1";
  const transport = new WebTransport(url.href, {
    congestionControl: "low-latency",
    ...(hashes.length > 0 && { serverCertificateHashes: hashes }),
  });
  transport.closed.catch(ignore);
  const attempt = new AbortController();
  try {
    const [receipts, maxBlockBytes] = await Promise.race([
      greet(transport, rates),
      givenUp(options, attempt.signal),
    ]);
    return new Connection(transport, receipts, maxBlockBytes, rates.startBitsPerSecond, listener);
  } catch (error) {
    transport.close();
    throw new ConnectFailedError({
      kind: error instanceof BrokenPeer ? "protocol-error" : "unreachable",
      message: `cannot connect to ${url.host}: ${messageOf(error)}`,
    });
  } finally {
    attempt.abort();
  }
}

async function greet(
  transport: WebTransport,
  rates: RateLimits,
): Promise<[receipts: AsyncGenerator<number, void>, maxBlockBytes: number]> {
  await transport.ready;
  const stream = await transport.createBidirectionalStream();
  await stream.writable.getWriter().write(encodeGreeting(rates));
  const numbers = numbersOf(stream.readable as ReadableStream<Bytes>);
  const answer: number[] = [];
  while (answer.length < 3) {
    const next = await numbers.next();
    if (next.done) throw new Error("the server closed the session");
    answer.push(next.value);
  }
  return [numbers, decodeAnswer(answer)];
}

function givenUp(options: ConnectionOptions, over: AbortSignal): Promise<never> {
  return new Promise((_, reject) => {
    const timeoutMillis = options.handshakeTimeoutMillis ?? 10_000;
    const timer = setTimeout(() => {
      reject(new Error(`no answer within ${timeoutMillis} ms`));
    }, timeoutMillis);
    const cancel = (): void => {
      reject(new Error("the attempt was cancelled"));
    };
    if (options.signal?.aborted) cancel();
    options.signal?.addEventListener("abort", cancel, { signal: over });
    over.addEventListener("abort", () => {
      clearTimeout(timer);
    });
  });
}

function hashOf(fingerprint: string): WebTransportHash {
  const digits = fingerprint.replaceAll(":", "");
  if (!/^[0-9a-f]{64}$/i.test(digits)) {
    throw new RangeError("a fingerprint has 64 hexadecimal digits");
  }
  const value = Uint8Array.from(digits.match(/../g) ?? [], (pair) => parseInt(pair, 16));
  return { algorithm: "sha-256", value };
}
