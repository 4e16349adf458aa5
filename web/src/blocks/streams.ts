import { ignore } from "../util/calls.js";
import { type Bytes, concat, Reader } from "../util/fields.js";
import type { BlockStream } from "./send-queue.js";

const LOWEST_PRIORITY = 255;

/** A block on a unidirectional stream. The browser opens it later, so pieces wait for that. */
export class OutgoingStream implements BlockStream {
  private readonly opened: Promise<WritableStreamDefaultWriter<Bytes>>;
  private labelled = false;
  private aborted = false;

  /** The label is made at the last moment, since it says when the block was written. */
  constructor(
    transport: WebTransport,
    priority: number,
    private readonly label: () => Bytes,
    private readonly onFailed: () => void,
  ) {
    this.opened = transport
      .createUnidirectionalStream({ sendOrder: LOWEST_PRIORITY - priority })
      .then((stream: WritableStream<Bytes>) => stream.getWriter());
  }

  write(piece: Bytes, last: boolean): void {
    this.opened
      .then((writer) => {
        if (this.aborted) return undefined;
        const written = writer.write(this.labelled ? piece : concat([this.label(), piece]));
        this.labelled = true;
        return Promise.all([written, last ? writer.close() : undefined]);
      })
      .catch(this.onFailed);
  }

  abort(): void {
    this.aborted = true;
    this.opened.then((writer) => writer.abort()).catch(ignore);
  }
}

export async function* chunksOf<T>(stream: ReadableStream<T>): AsyncGenerator<T, void> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(ignore);
  }
}

/** The whole of a stream; undefined if it is reset, or is too long. */
export async function readBlock(
  stream: ReadableStream<Bytes>,
  mostBytes: number,
): Promise<Bytes | undefined> {
  const pieces: Bytes[] = [];
  let sizeBytes = 0;
  try {
    for await (const piece of chunksOf(stream)) {
      sizeBytes += piece.length;
      if (sizeBytes > mostBytes) return undefined;
      pieces.push(piece);
    }
  } catch {
    return undefined;
  }
  return concat(pieces);
}

export async function* numbersOf(stream: ReadableStream<Bytes>): AsyncGenerator<number, void> {
  let unread = new Uint8Array();
  for await (const chunk of chunksOf(stream)) {
    const reader = new Reader(concat([unread, chunk]));
    while (reader.hasNumber()) yield reader.number();
    unread = reader.rest();
  }
}
