import type { EncoderListener, OutgoingTrack } from "../tracks/types.js";
import { baselineFor, isDiscardable } from "./h264.js";
import { SizeLadder } from "./size-ladder.js";

const MOST_QUEUED_PICTURES = 2;
const MOST_FAILURES_IN_A_ROW = 5;

/** Some browsers restart an encoder to change its rate, so small changes wait. */
const LEAST_FALL = 0.9;
const LEAST_RISE = 1.15;
const RISE_INTERVAL_MILLIS = 250;

export interface EncoderSettings {
  readonly framesPerSecond: number;
  /** Text must stay sharp: a low rate then costs pictures, not pixels. */
  readonly keepsSize: boolean;
  /** Makes every other picture discardable. */
  readonly temporalLayers: boolean;
  onFailed(error: Error): void;
}

/** Encodes pictures for one track or layer, at the rate that it is told. */
export class H264Encoder implements EncoderListener {
  track: OutgoingTrack | undefined;

  private encoder: VideoEncoder | undefined;
  private config: (VideoEncoderConfig & { bitrate: number }) | undefined;
  private ladder: SizeLadder | undefined;
  private configuredMillis = 0;
  private bitsPerSecond = 0;
  private keyFrameWanted = true;
  private failures = 0;

  constructor(private readonly settings: EncoderSettings) {}

  static async offersTemporalLayers(): Promise<boolean> {
    const config = {
      codec: baselineFor(640, 360),
      width: 640,
      height: 360,
      scalabilityMode: "L1T2",
    };
    return (await VideoEncoder.isConfigSupported(config)).supported === true;
  }

  onTargetRate(bitsPerSecond: number): void {
    this.bitsPerSecond = bitsPerSecond;
    if (bitsPerSecond === 0) this.ladder = undefined;
  }

  onKeyFrameRequest(): void {
    this.keyFrameWanted = true;
  }

  /** Skips the picture if nobody needs it, or the encoder or the link is behind. */
  encode(picture: VideoFrame, presentationMicros: number): void {
    const { track } = this;
    const behind = (this.encoder?.encodeQueueSize ?? 0) >= MOST_QUEUED_PICTURES;
    if (!track || this.bitsPerSecond === 0 || track.isBacklogged || behind) return;
    if (this.failures >= MOST_FAILURES_IN_A_ROW) return;
    const encoder = (this.encoder ??= this.newEncoder(track));
    this.configure(encoder, picture, track);
    const stamped = new VideoFrame(picture, { timestamp: presentationMicros });
    encoder.encode(stamped, { keyFrame: this.keyFrameWanted });
    stamped.close();
    this.keyFrameWanted = false;
  }

  close(): void {
    if (this.encoder?.state === "configured") this.encoder.close();
    this.encoder = undefined;
    this.config = undefined;
  }

  private newEncoder(track: OutgoingTrack): VideoEncoder {
    return new VideoEncoder({
      output: (chunk) => {
        this.failures = 0;
        const data = new Uint8Array(chunk.byteLength);
        chunk.copyTo(data);
        track.send(
          data,
          chunk.timestamp,
          chunk.type === "delta" && isDiscardable(data) ? "discardable" : chunk.type,
        );
      },
      error: (error) => {
        this.close();
        if (++this.failures === MOST_FAILURES_IN_A_ROW) this.settings.onFailed(error);
      },
    });
  }

  private configure(encoder: VideoEncoder, picture: VideoFrame, track: OutgoingTrack): void {
    const nowMillis = performance.now();
    const [width, height] = this.sizeFor(picture, track, nowMillis);
    const { config, bitsPerSecond: bitrate } = this;
    if (config?.width === width && config.height === height) {
      const mayRise = nowMillis - this.configuredMillis >= RISE_INTERVAL_MILLIS;
      const change = bitrate / config.bitrate;
      if (change > LEAST_FALL && (change < LEAST_RISE || !mayRise)) return;
    } else {
      this.keyFrameWanted = true;
    }
    this.configuredMillis = nowMillis;
    this.config = {
      codec: baselineFor(track.spec.codec.width, track.spec.codec.height),
      avc: { format: "annexb" },
      width,
      height,
      bitrate,
      bitrateMode: "constant",
      framerate: this.settings.framesPerSecond,
      latencyMode: "realtime",
      ...(this.settings.temporalLayers && { scalabilityMode: "L1T2" }),
    };
    encoder.configure(this.config);
  }

  /** The picture's own shape, which changes when a phone turns or a window is resized. */
  private sizeFor(picture: VideoFrame, track: OutgoingTrack, nowMillis: number): [number, number] {
    const { displayWidth, displayHeight } = picture;
    const pixels = track.spec.codec.width * track.spec.codec.height;
    this.ladder ??= new SizeLadder(pixels * this.settings.framesPerSecond);
    const scale =
      Math.min(1, Math.sqrt(pixels / (displayWidth * displayHeight))) *
      (this.settings.keepsSize ? 1 : this.ladder.scaleFor(this.bitsPerSecond, nowMillis));
    const even = (side: number): number => Math.max(16, 2 * Math.round((side * scale) / 2));
    return [even(displayWidth), even(displayHeight)];
  }
}
