import type { FrameType } from "../tracks/types.js";
import { checkRange } from "../util/checks.js";
import { type Bytes, concat, utf8 } from "../util/fields.js";

const CIPHER_SUITE = Uint8Array.of(0, 4);
const NONCE_BYTES = 12;
const EXTENDED = 8;

/** More than the layers of a video. The one unused for longest makes room. */
const MAX_KEYS = 8;
const REPLAY_WINDOW = 64n;

interface FrameKey {
  readonly key: CryptoKey;
  readonly salt: Bytes;
}

/** A room's base key, and RFC 9605's key schedule for AES_128_GCM_SHA256_128. */
export class RoomKey {
  private readonly base: Promise<CryptoKey>;

  constructor(baseKey: Bytes) {
    checkRange("the bytes in an encryption key", baseKey.length, 16, Infinity);
    this.base = crypto.subtle.importKey("raw", baseKey, "HKDF", false, ["deriveBits"]);
  }

  async derive(keyId: bigint): Promise<FrameKey> {
    const secret = await this.expand("SFrame 1.0 Secret key ", keyId, 16);
    return {
      key: await crypto.subtle.importKey("raw", secret, "AES-GCM", false, ["encrypt", "decrypt"]),
      salt: await this.expand("SFrame 1.0 Secret salt ", keyId, NONCE_BYTES),
    };
  }

  private async expand(label: string, keyId: bigint, lengthBytes: number): Promise<Bytes> {
    const info = concat([utf8(label), bigEndian(keyId, 8), CIPHER_SUITE]);
    const how = { name: "HKDF", hash: "SHA-256", salt: new Uint8Array(), info };
    return new Uint8Array(await crypto.subtle.deriveBits(how, await this.base, 8 * lengthBytes));
  }
}

/** Encrypts one stream of frames. Its results come in the order of the calls. */
export class Sealer {
  private readonly key: Promise<FrameKey>;
  private last: Promise<unknown> = Promise.resolve();

  /** A random key ID gives it a key that no other stream has. */
  constructor(
    roomKey: RoomKey,
    private readonly keyId = toBigInt(crypto.getRandomValues(new Uint8Array(8))),
    private nextCounter = 0n,
  ) {
    this.key = roomKey.derive(keyId);
  }

  seal(data: Uint8Array, metadata: Bytes): Promise<Bytes> {
    const plain = new Uint8Array(data);
    const counter = this.nextCounter++;
    const [keyHalf, keyBytes] = encodeHalf(this.keyId);
    const [counterHalf, counterBytes] = encodeHalf(counter);
    const header = concat([Uint8Array.of((keyHalf << 4) | counterHalf), keyBytes, counterBytes]);
    const sealed = this.last.then(async () => {
      const { key, salt } = await this.key;
      const body = await crypto.subtle.encrypt(gcm(salt, counter, header, metadata), key, plain);
      return concat([header, new Uint8Array(body)]);
    });
    this.last = sealed;
    return sealed;
  }
}

/** Decrypts one stream of frames, each at most once. Its results come in the order of the calls. */
export class Opener {
  private readonly keys = new Map<bigint, FrameKey & { highest: bigint; seen: Set<bigint> }>();
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly roomKey: RoomKey) {}

  /** The plain bytes; `replayed` if it has been opened before, or is too old to tell. */
  open(sealed: Bytes, metadata: Bytes): Promise<Bytes | "replayed" | "unreadable"> {
    const plain = this.last
      .then(() => this.decrypt(sealed, metadata))
      .catch(() => "unreadable" as const);
    this.last = plain;
    return plain;
  }

  private async decrypt(sealed: Bytes, metadata: Bytes): Promise<Bytes | "replayed"> {
    const [first = 0] = sealed;
    const [keyId, keyEnd] = decodeHalf(first >> 4, sealed, 1);
    const [counter, end] = decodeHalf(first & 0xf, sealed, keyEnd);
    const used = this.keys.get(keyId) ?? {
      ...(await this.roomKey.derive(keyId)),
      highest: -1n,
      seen: new Set<bigint>(),
    };
    const how = gcm(used.salt, counter, sealed.subarray(0, end), metadata);
    const plain = await crypto.subtle.decrypt(how, used.key, sealed.subarray(end));

    this.keys.delete(keyId);
    this.keys.set(keyId, used);
    const [oldest = keyId] = this.keys.keys();
    if (this.keys.size > MAX_KEYS) this.keys.delete(oldest);
    if (used.seen.has(counter) || counter <= used.highest - REPLAY_WINDOW) return "replayed";
    if (counter > used.highest) used.highest = counter;
    used.seen.add(counter);
    for (const seen of used.seen) if (seen <= used.highest - REPLAY_WINDOW) used.seen.delete(seen);
    return new Uint8Array(plain);
  }
}

/** What is authenticated with a frame, so that a relay cannot pass it off as another. */
export function frameMetadata(
  sender: string,
  trackName: string,
  presentationMicros: number,
  type: FrameType,
): Bytes {
  return concat([
    utf8(`${sender}\n${trackName}\n`),
    bigEndian(BigInt(Math.round(presentationMicros)), 8),
    Uint8Array.of({ key: 0, delta: 1, discardable: 2 }[type]),
  ]);
}

function gcm(salt: Bytes, counter: bigint, header: Bytes, metadata: Bytes): AesGcmParams {
  const iv = bigEndian(toBigInt(salt) ^ counter, NONCE_BYTES);
  return { name: "AES-GCM", iv, additionalData: concat([header, metadata]) };
}

/** A header's first byte has half for each number, and those that do not fit in it follow. */
function encodeHalf(value: bigint): [half: number, extra: Bytes] {
  if (value < EXTENDED) return [Number(value), new Uint8Array()];
  const lengthBytes = Math.ceil(value.toString(16).length / 2);
  return [EXTENDED + lengthBytes - 1, bigEndian(value, lengthBytes)];
}

function decodeHalf(half: number, sealed: Bytes, start: number): [value: bigint, end: number] {
  if (half < EXTENDED) return [BigInt(half), start];
  const end = start + half - EXTENDED + 1;
  return [toBigInt(sealed.subarray(start, end)), end];
}

function bigEndian(value: bigint, lengthBytes: number): Bytes {
  return Uint8Array.from({ length: lengthBytes }, (_, index) =>
    Number((value >> BigInt(8 * (lengthBytes - 1 - index))) & 0xffn),
  );
}

function toBigInt(bytes: Bytes): bigint {
  return bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
}
