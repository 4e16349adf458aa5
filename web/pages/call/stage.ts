import {
  type FrameListener,
  type Participant,
  type RemoteTrack,
  Speaker,
  VideoPlayer,
} from "../../src/index.js";
import { element } from "../page.js";
import { Tile } from "./tile.js";

const GAP_PIXELS = 12;
const TILE_SHAPE = 16 / 9;

/** The grid of participants, and the screens that they share. */
export class Stage {
  readonly tiles = new Map<Participant, Tile>();

  private readonly grid = element("#grid", HTMLElement);
  private readonly screens = element("#screens", HTMLElement);
  private readonly screenTiles = new Map<RemoteTrack, Tile>();

  constructor() {
    new ResizeObserver(() => {
      this.arrange();
    }).observe(this.grid);
    document.addEventListener("visibilitychange", () => {
      for (const tile of [...this.tiles.values(), ...this.screenTiles.values()]) tile.reportSize();
    });
  }

  place(tile: Tile): void {
    this.grid.append(tile.root);
    this.arrange();
  }

  add(participant: Participant): void {
    const tile = new Tile();
    tile.setName(participant.identity);
    Object.assign(tile.root.dataset, {
      participant: participant.identity,
      pictures: 0,
      audioFrames: 0,
    });
    tile.refresh();
    this.tiles.set(participant, tile);
    this.place(tile);
  }

  remove(participant: Participant): void {
    this.tiles.get(participant)?.remove();
    this.tiles.delete(participant);
    this.arrange();
  }

  play(track: RemoteTrack, speaker: Speaker): FrameListener | undefined {
    const tile = this.tiles.get(track.participant);
    let listener: FrameListener | undefined;
    if (tile && Speaker.plays(track)) {
      tile.audio = track;
      listener = speaker.play(() => {
        tile.count("audioFrames");
      });
    } else if (tile && VideoPlayer.plays(track)) {
      listener =
        track.spec.name === "screen" || tile.video ? this.playScreen(track) : tile.play(track);
    } else {
      track.unsubscribe();
      tile?.setProblem(`Cannot play ${track.spec.codec.name}`);
    }
    tile?.refresh();
    return listener;
  }

  refresh(track: RemoteTrack): void {
    (this.screenTiles.get(track) ?? this.tiles.get(track.participant))?.refresh();
  }

  private playScreen(track: RemoteTrack): FrameListener {
    const tile = new Tile();
    const { identity } = track.participant;
    tile.setName(identity, `${identity}’s screen`);
    tile.root.dataset.screen = identity;
    this.screenTiles.set(track, tile);
    this.screens.append(tile.root);
    const player = tile.play(track);
    return {
      ...player,
      onEnded: () => {
        player.onEnded?.();
        this.screenTiles.delete(track);
        tile.remove();
      },
    };
  }

  /** Chooses the number of columns that makes the tiles largest. */
  private arrange(): void {
    const { clientWidth, clientHeight, childElementCount: count } = this.grid;
    const share = (pixels: number, parts: number): number =>
      (pixels - GAP_PIXELS * (parts - 1)) / parts;
    let width = 0;
    for (let columns = 1; columns <= count; columns++) {
      const height = share(clientHeight, Math.ceil(count / columns));
      width = Math.max(width, Math.min(share(clientWidth, columns), height * TILE_SHAPE));
    }
    this.grid.style.setProperty("--tile-width", `${Math.floor(width) - 1}px`);
  }
}
