import { messageOf } from "../../src/util/calls.js";

/** The camera or the microphone. Off, it is let go of, so that its light goes out. */
export class Device {
  media: MediaStreamTrack | undefined;
  /** Why it is off, unless the user turned it off. */
  problem = "";

  private wanted = false;

  constructor(
    readonly name: "camera" | "microphone",
    private readonly constraints: MediaStreamConstraints,
    private readonly onChanged: () => void,
  ) {}

  toggle(): void {
    if (this.wanted) this.turnOff("");
    else void this.turnOn();
  }

  async turnOn(): Promise<void> {
    this.wanted = true;
    try {
      const [media] = (await navigator.mediaDevices.getUserMedia(this.constraints)).getTracks();
      this.take(media);
    } catch (error) {
      this.turnOff(explain(this.name, error));
    }
  }

  turnOff(problem: string): void {
    this.wanted = false;
    this.media?.stop();
    this.media = undefined;
    this.problem = problem;
    this.onChanged();
  }

  /** The user may have changed their mind while the browser was asking. */
  private take(media: MediaStreamTrack | undefined): void {
    if (!this.wanted || this.media) {
      media?.stop();
      return;
    }
    media?.addEventListener("ended", () => {
      this.turnOff(`The ${this.name} was disconnected.`);
    });
    this.media = media;
    this.problem = "";
    this.onChanged();
  }
}

function explain(name: string, error: unknown): string {
  switch (error instanceof Error ? error.name : "") {
    case "NotAllowedError":
      return `The ${name} was refused. Allow it from the address bar, then turn it on here.`;
    case "NotFoundError":
      return `No ${name} was found.`;
    case "NotReadableError":
    case "AbortError":
      return `The ${name} is in use by another program.`;
    default:
      return `The ${name} could not be started: ${messageOf(error)}`;
  }
}
