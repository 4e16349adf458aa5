import { Room, type RoomError, type RoomOptions, type Speaker } from "../../src/index.js";
import { messageOf } from "../../src/util/calls.js";
import { element, say, showRows } from "../page.js";
import { Outgoing } from "./outgoing.js";
import type { Stage } from "./stage.js";
import { Statistics } from "./statistics.js";
import type { Tile } from "./tile.js";

const SCREEN = { width: { max: 1920 }, height: { max: 1080 }, frameRate: { max: 15 } };

export interface CallEvents {
  onJoined(): void;
  /** Sharing began or ended. */
  onChanged(): void;
  onProblem(words: string): void;
  onEnded(failure: RoomError | undefined): void;
}

/** One stay in a room: what is sent to it, and what the page shows of it. */
export class Call {
  readonly room: Room;
  screen: MediaStreamTrack | undefined;

  private readonly outgoing: Record<"microphone" | "camera" | "screen", Outgoing>;
  private readonly statistics = new Statistics();
  private readonly ticker = setInterval(() => {
    this.refresh();
  }, 1000);
  private ended = false;

  constructor(
    options: RoomOptions,
    private readonly stage: Stage,
    own: Tile,
    private readonly speaker: Speaker,
    private readonly events: CallEvents,
  ) {
    const refresh = (): void => {
      this.refresh();
    };
    this.room = new Room(options, {
      onJoined: (room) => {
        own.setName(room.self.identity, `${room.self.identity} (you)`);
        events.onJoined();
        refresh();
      },
      onParticipantJoined: (participant) => {
        stage.add(participant);
        refresh();
      },
      onParticipantLeft: (participant) => {
        stage.remove(participant);
        refresh();
      },
      onTrack: (track) => (this.ended ? undefined : stage.play(track, speaker)),
      onTrackChanged: (track) => {
        stage.refresh(track);
      },
      onActiveSpeakers: () => {
        own.root.classList.toggle("speaking", this.room.self.isSpeaking);
        for (const [each, tile] of stage.tiles)
          tile.root.classList.toggle("speaking", each.isSpeaking);
      },
      onDecryptionFailed: (participant) => {
        stage.tiles.get(participant)?.setProblem("Uses another encryption key");
      },
      onReconnecting: refresh,
      onReconnected: refresh,
      onFailed: (cause) => {
        this.end(cause);
      },
    });
    const sending = (name: keyof Call["outgoing"]): Outgoing =>
      new Outgoing(this.room, name, (error) => {
        events.onProblem(`The ${name} cannot be sent: ${messageOf(error)}`);
      });
    this.outgoing = {
      microphone: sending("microphone"),
      camera: sending("camera"),
      screen: sending("screen"),
    };
  }

  send(microphone: MediaStreamTrack | undefined, camera: MediaStreamTrack | undefined): void {
    if (this.room.state !== "joining" && this.room.self.canPublish) {
      this.outgoing.microphone.setSource(microphone);
      this.outgoing.camera.setSource(camera);
    }
  }

  async toggleSharing(): Promise<void> {
    if (this.screen) {
      this.stopSharing();
      return;
    }
    try {
      const [screen] = (
        await navigator.mediaDevices.getDisplayMedia({ video: SCREEN })
      ).getVideoTracks();
      this.stopSharing();
      this.screen = screen;
    } catch (error) {
      // The browser says the same when the user simply closes its dialogue.
      const declined = error instanceof Error && error.name === "NotAllowedError";
      if (!declined) this.events.onProblem(`The screen cannot be shared: ${messageOf(error)}`);
    }
    if (this.ended) this.stopSharing();
    this.screen?.addEventListener("ended", () => {
      this.stopSharing();
    });
    this.outgoing.screen.setSource(this.screen);
    this.events.onChanged();
  }

  end(failure?: RoomError): void {
    if (this.ended) return;
    this.ended = true;
    clearInterval(this.ticker);
    this.stopSharing();
    for (const each of Object.values(this.outgoing)) each.close();
    void this.room.close();
    this.speaker.close();
    this.events.onEnded(failure);
  }

  private stopSharing(): void {
    this.screen?.stop();
    this.screen = undefined;
    this.outgoing.screen.close();
    this.events.onChanged();
  }

  private refresh(): void {
    const { room } = this;
    const others = room.participants.length;
    element("#room-name", HTMLElement).textContent = room.name;
    element("#head-count", HTMLElement).textContent =
      others === 0 ? "Nobody else is here yet" : `${others + 1} in the call`;
    say(element("#status", HTMLElement), this.status());
    showRows(element("#statistics dl", HTMLElement), this.statistics.rows(room, this.stage.tiles));
  }

  private status(): string {
    if (this.room.state === "reconnecting") return "The connection was lost. Reconnecting…";
    if (this.speaker.isBlocked && this.room.participants.length > 0)
      return "There is no sound yet. Click anywhere, or connect a speaker.";
    return this.room.self.canPublish ? "" : "You can watch this call, but not speak in it.";
  }
}
