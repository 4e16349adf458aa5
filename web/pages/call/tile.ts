import { type FrameListener, type RemoteTrack, VideoPlayer } from "../../src/index.js";
import { element, say } from "../page.js";

const HUES = 360;

/** One picture with a name under it: a participant, or a shared screen. */
export class Tile {
  readonly root: HTMLElement;
  video: RemoteTrack | undefined;
  audio: RemoteTrack | undefined;

  private readonly canvas: HTMLCanvasElement;
  private readonly preview: HTMLVideoElement;
  private readonly sizes = new ResizeObserver(() => {
    this.reportSize();
  });
  private hasPicture = false;
  private problem = "";

  constructor() {
    const copy = document.importNode(element("#tile", HTMLTemplateElement).content, true);
    this.root = element(".tile", HTMLElement, copy);
    this.canvas = element("canvas", HTMLCanvasElement, this.root);
    this.preview = element("video", HTMLVideoElement, this.root);
    this.sizes.observe(this.root);
  }

  get pictureSize(): string {
    return this.hasPicture ? `${this.canvas.width}×${this.canvas.height}` : "no video";
  }

  setName(name: string, label = name): void {
    const [first] = new Intl.Segmenter().segment(name.trim());
    element(".name", HTMLElement, this.root).textContent = label;
    element(".avatar", HTMLElement, this.root).textContent = first?.segment.toUpperCase() ?? "";
    const hue = Array.from(name).reduce((sum, each) => (sum * 31 + each.charCodeAt(0)) % HUES, 7);
    this.root.style.setProperty("--hue", String(hue));
  }

  /** Shows this participant's own camera. */
  showOwn(camera: MediaStreamTrack | undefined, muted: boolean): void {
    const [shown] = (this.preview.srcObject as MediaStream | null)?.getTracks() ?? [];
    if (shown !== camera) this.preview.srcObject = camera ? new MediaStream([camera]) : null;
    this.preview.muted = true;
    this.preview.hidden = !camera;
    this.root.classList.toggle("muted", muted);
  }

  play(track: RemoteTrack): FrameListener {
    this.video = track;
    this.reportSize();
    const player = new VideoPlayer(track, this.canvas, () => {
      this.count("pictures");
      if (!this.hasPicture && track.isReceiving) {
        this.hasPicture = true;
        this.refresh();
      }
    });
    return {
      onFrame: (frame) => {
        player.onFrame(frame);
      },
      onEnded: () => {
        player.onEnded();
        if (this.video === track) this.video = undefined;
        this.refresh();
      },
    };
  }

  count(what: "pictures" | "audioFrames"): void {
    this.root.dataset[what] = String(Number(this.root.dataset[what] ?? 0) + 1);
  }

  setProblem(problem: string): void {
    this.problem = problem;
    this.refresh();
  }

  refresh(): void {
    const { video, audio } = this;
    this.hasPicture &&= video?.isReceiving === true;
    this.canvas.hidden = !this.hasPicture;
    this.root.classList.toggle("muted", audio?.isMuted ?? true);
    const waiting = video && !video.isMuted && !this.hasPicture ? "Waiting for video" : "";
    say(element(".note", HTMLElement, this.root), this.problem || waiting);
  }

  /** A hidden tab needs no video. */
  reportSize(): void {
    const scale = document.hidden ? 0 : devicePixelRatio;
    const { clientWidth, clientHeight } = this.root;
    this.video?.setShownSize(Math.round(clientWidth * scale), Math.round(clientHeight * scale));
  }

  remove(): void {
    this.sizes.disconnect();
    this.root.remove();
  }
}
