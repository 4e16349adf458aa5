import { chunksOf } from "../blocks/streams.js";
import { ignore } from "../util/calls.js";

declare const MediaStreamTrackProcessor:
  (new (init: { track: MediaStreamTrack }) => { readable: ReadableStream<VideoFrame> }) | undefined;

/** A still screen makes no pictures, and a request for a key frame needs one. */
const REPEAT_MILLIS = 400;

/** Hands on a camera's or a screen's pictures. Each is valid only during the call. */
export class PictureSource {
  private readonly timer: ReturnType<typeof setInterval>;
  private latest: VideoFrame | undefined;
  private latestMillis = 0;
  private video: HTMLVideoElement | undefined;
  private stopped = false;

  constructor(
    media: MediaStreamTrack,
    framesPerSecond: number,
    private readonly onPicture: (picture: VideoFrame) => void,
  ) {
    if (typeof MediaStreamTrackProcessor === "undefined") {
      const video = (this.video = document.createElement("video"));
      video.muted = true;
      video.srcObject = new MediaStream([media]);
      video.play().catch(ignore);
      // A timer, since a hidden tab has no frame callbacks.
      this.timer = setInterval(() => {
        if (video.readyState >= video.HAVE_CURRENT_DATA)
          this.offer(new VideoFrame(video, { timestamp: 0 }));
      }, 1000 / framesPerSecond);
    } else {
      this.read(new MediaStreamTrackProcessor({ track: media }).readable).catch(console.error);
      this.timer = setInterval(() => {
        const still = performance.now() - this.latestMillis >= REPEAT_MILLIS;
        if (this.latest && still) onPicture(this.latest);
      }, REPEAT_MILLIS);
    }
  }

  stop(): void {
    this.stopped = true;
    clearInterval(this.timer);
    this.latest?.close();
    if (this.video) this.video.srcObject = null;
  }

  private async read(pictures: ReadableStream<VideoFrame>): Promise<void> {
    for await (const picture of chunksOf(pictures)) {
      if (this.stopped) {
        picture.close();
        return;
      }
      this.offer(picture);
    }
  }

  private offer(picture: VideoFrame): void {
    this.latest?.close();
    this.latest = picture;
    this.latestMillis = performance.now();
    this.onPicture(picture);
  }
}
