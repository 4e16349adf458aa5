import { AudioSender, type LocalTrack, type Room, VideoSender } from "../../src/index.js";

type Sender = AudioSender<LocalTrack> | VideoSender<LocalTrack>;

/** Keeps one of the room's tracks in step with a device. It is published when first needed. */
export class Outgoing {
  private sender: Sender | undefined;
  private media: MediaStreamTrack | undefined;
  private steps = Promise.resolve();

  constructor(
    private readonly room: Room,
    private readonly name: "microphone" | "camera" | "screen",
    private readonly onFailed: (error: unknown) => void,
  ) {}

  setSource(media: MediaStreamTrack | undefined): void {
    if (media === this.media) return;
    this.media = media;
    this.then(async () => {
      if (this.sender) this.sender.setSource(media);
      else if (media) this.sender = await this.start(media);
    });
  }

  close(): void {
    this.media = undefined;
    this.then(() => {
      this.sender?.close();
      this.sender = undefined;
    });
  }

  private start(media: MediaStreamTrack): Promise<Sender> {
    const { room, name, onFailed } = this;
    return name === "microphone"
      ? AudioSender.start(room, media)
      : VideoSender.start(room, media, { screen: name === "screen", onFailed });
  }

  /** One after another, since starting takes a while and the user may click again meanwhile. */
  private then(step: () => Promise<void> | void): void {
    this.steps = this.steps.then(step).catch(this.onFailed);
  }
}
