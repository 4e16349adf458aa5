import type { Participant, Room, TrackStats } from "../../src/index.js";
import { formatRate } from "../page.js";
import type { Tile } from "./tile.js";

/** The rows of the statistics panel. Rates are since the last call. */
export class Statistics {
  private last = { millis: performance.now(), sentBytes: 0, receivedBytes: 0 };

  rows(room: Room, tiles: ReadonlyMap<Participant, Tile>): [string, string][] {
    const { network, sent, received, reconnections } = room.stats();
    const { last } = this;
    const millis = performance.now();
    this.last = { millis, sentBytes: sent.bytes, receivedBytes: received.bytes };
    const rate = (bytes: number): string =>
      formatRate((Math.max(0, bytes) * 8000) / (millis - last.millis));
    return [
      ["Round trip", network ? `${network.roundTripMillis} ms` : "–"],
      ["Room to send", network ? formatRate(network.targetBitsPerSecond) : "–"],
      ["Sending", rate(sent.bytes - last.sentBytes)],
      ["Sent on time", onTime(sent)],
      ["Receiving", rate(received.bytes - last.receivedBytes)],
      ["Received on time", onTime(received)],
      ["Reconnections", String(reconnections)],
      ...[...tiles].map(([{ identity }, tile]): [string, string] => {
        const delayMillis = (tile.audio ?? tile.video)?.playoutDelayMillis ?? 0;
        return [identity, `${tile.pictureSize}, buffer ${delayMillis.toFixed(0)} ms`];
      }),
    ];
  }
}

function onTime({ framesOnTime, framesLate, framesLost }: TrackStats): string {
  const frames = framesOnTime + framesLate + framesLost;
  return frames === 0 ? "–" : `${((100 * framesOnTime) / frames).toFixed(1)}%`;
}
