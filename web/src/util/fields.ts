export type Bytes = Uint8Array<ArrayBuffer>;

/** The peer sent something that the protocol does not allow. */
export class BrokenPeer extends Error {}

const LARGEST = (1n << 62n) - 1n;
const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function utf8(text: string): Bytes {
  return encoder.encode(text);
}

export function concat(parts: readonly Uint8Array[]): Bytes {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** Writes QUIC's variable-length integers, and what is made of them. */
export class Writer {
  private readonly out: number[] = [];

  /** Fractions are rounded, and what is past the largest number stands for that. */
  number(...values: (number | bigint | boolean)[]): this {
    for (const given of values) {
      const whole = BigInt(
        typeof given === "number" ? Math.round(Math.min(given, 2 ** 62)) : given,
      );
      if (whole < 0n) throw new RangeError(`${String(given)} is negative`);
      const value = whole > LARGEST ? LARGEST : whole;
      const sizeCode = value < 0x40n ? 0 : value < 0x4000n ? 1 : value < 0x4000_0000n ? 2 : 3;
      const bits = BigInt(8 << sizeCode);
      const tagged = value | (BigInt(sizeCode) << (bits - 2n));
      for (let shift = bits - 8n; shift >= 0n; shift -= 8n) {
        this.out.push(Number((tagged >> shift) & 0xffn));
      }
    }
    return this;
  }

  bytes(value: Uint8Array): this {
    this.number(value.length);
    for (const byte of value) this.out.push(byte);
    return this;
  }

  text(value: string): this {
    return this.bytes(utf8(value));
  }

  /** Fields behind their length, so that later versions can add to their end. */
  group(write: (inner: Writer) => void): this {
    const inner = new Writer();
    write(inner);
    return this.bytes(inner.toBytes());
  }

  list<T>(values: readonly T[], write: (inner: Writer, value: T) => void): this {
    this.number(values.length);
    for (const value of values) {
      this.group((inner) => {
        write(inner, value);
      });
    }
    return this;
  }

  toBytes(): Bytes {
    return Uint8Array.from(this.out);
  }
}

/** Reads what a {@link Writer} wrote. A read past the end throws {@link BrokenPeer}. */
export class Reader {
  private offset = 0;

  constructor(private readonly data: Bytes) {}

  /** Whether a whole number comes next. */
  hasNumber(): boolean {
    const first = this.data[this.offset];
    return first !== undefined && this.offset + (1 << (first >> 6)) <= this.data.length;
  }

  bigint(): bigint {
    const [first = 0] = this.take(1);
    let value = BigInt(first & 0x3f);
    for (const byte of this.take((1 << (first >> 6)) - 1)) value = (value << 8n) | BigInt(byte);
    return value;
  }

  /** Exact up to 2^53. */
  number(): number {
    return Number(this.bigint());
  }

  flag(): boolean {
    return this.number() !== 0;
  }

  bytes(): Bytes {
    return this.take(this.number());
  }

  text(): string {
    return decoder.decode(this.bytes());
  }

  group(): Reader {
    return new Reader(this.bytes());
  }

  list<T>(read: (inner: Reader) => T): T[] {
    const values: T[] = [];
    for (let left = this.number(); left > 0; left--) values.push(read(this.group()));
    return values;
  }

  rest(): Bytes {
    return this.take(this.data.length - this.offset);
  }

  private take(length: number): Bytes {
    if (length > this.data.length - this.offset) throw new BrokenPeer("a message is cut short");
    this.offset += length;
    return this.data.subarray(this.offset - length, this.offset);
  }
}
