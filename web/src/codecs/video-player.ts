import type { FrameListener, IncomingTrack, ReceivedFrame } from "../tracks/types.js";
import { concat } from "../util/fields.js";
import { codecStringOf, H264 } from "./h264.js";

/** A decoder this far behind will not catch up, and starts again from a key frame. */
const MOST_QUEUED_FRAMES = 30;

/** Decodes an H.264 track onto a canvas, which takes the size of each picture. */
export class VideoPlayer implements FrameListener {
  pictures = 0;
  errors = 0;

  private decoder: VideoDecoder | undefined;
  private codec: string | undefined;

  constructor(
    private readonly track: IncomingTrack,
    private readonly canvas: HTMLCanvasElement,
    private readonly onShown?: (presentationMicros: number) => void,
  ) {}

  static plays(track: IncomingTrack): boolean {
    return track.spec.codec.kind === "video" && track.spec.codec.name === H264;
  }

  onFrame(frame: ReceivedFrame): void {
    if ((this.decoder?.decodeQueueSize ?? 0) > MOST_QUEUED_FRAMES) this.onEnded();
    let { data } = frame;
    if (frame.type === "key") {
      if (!codecStringOf(data)) data = concat([this.track.spec.codec.configuration, data]);
      this.configure(codecStringOf(data) ?? this.codec);
    }
    const type = frame.type === "key" ? "key" : "delta";
    try {
      this.decoder?.decode(
        new EncodedVideoChunk({ type, timestamp: frame.presentationMicros, data }),
      );
    } catch {
      this.onError();
    }
    if (!this.decoder) this.track.requestKeyFrame();
  }

  onEnded(): void {
    if (this.decoder?.state === "configured") this.decoder.close();
    this.decoder = undefined;
  }

  private configure(codec: string | undefined): void {
    if (!codec || (this.decoder && codec === this.codec)) return;
    this.codec = codec;
    this.decoder ??= new VideoDecoder({
      output: (picture) => {
        this.show(picture);
      },
      error: () => {
        this.onError();
      },
    });
    this.decoder.configure({ codec, optimizeForLatency: true });
  }

  private show(picture: VideoFrame): void {
    const { canvas } = this;
    const { displayWidth, displayHeight, timestamp } = picture;
    if (canvas.width !== displayWidth || canvas.height !== displayHeight) {
      canvas.width = displayWidth;
      canvas.height = displayHeight;
    }
    try {
      canvas.getContext("2d", { alpha: false })?.drawImage(picture, 0, 0);
    } finally {
      picture.close();
    }
    this.pictures++;
    this.onShown?.(timestamp);
  }

  private onError(): void {
    this.errors++;
    this.onEnded();
    this.track.requestKeyFrame();
  }
}
