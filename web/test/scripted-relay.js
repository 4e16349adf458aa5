// Stands in for the browser's WebTransport, and for the relays at its far end.
import { Codec, MediaSession, Playout, TrackSpec } from "../dist/index.js";
import { Reader, Writer } from "../dist/util/fields.js";

const ROUND_TRIP_MILLIS = 50;
const LABEL_FIELDS = 5;
const SIGNATURE = 0x70756e63;

const address = (out, [host, port]) => out.text(host).number(port);

export const Signal = {
  welcome: () => new Writer().number(16, 1, 7).text("ada").number(true, false, 0),
  redirect: (host, port = 4433) => address(new Writer().number(24), [host, port]),
  relays: (...hosts) =>
    new Writer().number(25).list(
      hosts.map((host) => [host, 4433]),
      address,
    ),
  prepare: (host) => address(new Writer().number(26), [host, 4433]),
};

function channel() {
  let controller;
  const readable = new ReadableStream({ start: (given) => void (controller = given) });
  return { readable, put: (chunk) => controller.enqueue(chunk) };
}

/**
 * `relays` gives, for each host that is alive, the signals with which it answers a request to
 * join. Any other host is silent. Returns the connections that have been tried, in order.
 */
export function scriptRelays(t, relays) {
  const connections = [];
  globalThis.WebTransport = class {
    closed = new Promise(() => {});
    datagrams = channel();
    isClosed = false;
    /** The first byte of each message from the caller. */
    heard = [];

    #blocks = channel();
    #receipts = channel();
    #session = new MediaSession(Playout.immediate(), {
      onTrack: () => ({ onFrame: ({ data }) => this.#onSignal(data) }),
    });
    #signals = this.#session.publish(TrackSpec.data("joined", Codec.data("punctual-room")));
    #reports = 0;
    #heartbeat = setInterval(() => {
      this.#send(this.datagrams, new Writer().number(++this.#reports, 6e5, 6e4, 50, 0).toBytes());
    }, 1000);

    constructor(url, { serverCertificateHashes = [] }) {
      this.url = url;
      this.host = new URL(url).hostname;
      this.hashes = serverCertificateHashes.map(({ value }) => Buffer.from(value).toString("hex"));
      this.incomingUnidirectionalStreams = this.#blocks.readable;
      this.ready = new Promise((resolve) => {
        setTimeout(() => relays[this.host] && resolve(), 3 * ROUND_TRIP_MILLIS);
      });
      connections.push(this);
    }

    /** Sends a signal as the relay. */
    say(signal) {
      this.#signals.send(signal.toBytes(), 0);
    }

    async createBidirectionalStream() {
      let blocks = 0;
      this.#send(this.#receipts, new Writer().number(SIGNATURE, 1, 1 << 20).toBytes());
      this.#session.connectionListener.onOpen({
        maxBlockBytes: 1 << 20,
        estimate: () => ({ targetBitsPerSecond: 1e6 }),
        close: async () => {},
        send: (block) => (this.#send(this.#blocks, ReadableStream.from([block])), blocks++),
      });
      return { readable: this.#receipts.readable, writable: new WritableStream() };
    }

    async createUnidirectionalStream() {
      const pieces = [];
      const close = () => {
        const reader = new Reader(Uint8Array.from(Buffer.concat(pieces)));
        const [number] = Array.from({ length: LABEL_FIELDS }, () => reader.number());
        this.#send(this.#receipts, new Writer().number(2 * number).toBytes());
        this.#session.connectionListener.onBlock(reader.rest());
      };
      return new WritableStream({ write: (piece) => void pieces.push(piece), close });
    }

    close() {
      this.isClosed = true;
      clearInterval(this.#heartbeat);
      void this.#session.close();
    }

    #onSignal([type]) {
      if (this.heard.length === 0) relays[this.host]?.forEach((signal) => this.say(signal));
      this.heard.push(type);
    }

    #send(channel, chunk) {
      setTimeout(
        () => relays[this.host] && !this.isClosed && channel.put(chunk),
        ROUND_TRIP_MILLIS,
      );
    }
  };
  t.after(() => delete globalThis.WebTransport);
  return connections;
}
