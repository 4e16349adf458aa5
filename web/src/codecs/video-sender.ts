import type { LocalTrack } from "../rooms/types.js";
import { Codec, TrackSpec } from "../tracks/spec.js";
import type { EncoderListener, OutgoingTrack } from "../tracks/types.js";
import { H264Encoder } from "./h264-encoder.js";
import { H264 } from "./h264.js";
import { PictureSource } from "./picture-source.js";

const SMALL_LAYER_SIDE = 320;
const SMALL_LAYER_BITS_PER_SECOND = 150_000;

/** A `Room` or a `MediaSession`. */
export interface TrackHost<Track extends OutgoingTrack> {
  publish(spec: TrackSpec, encoder: EncoderListener): Track;
}

export interface VideoOptions {
  /** Default: `camera`, or `screen` for a screen. */
  readonly name?: string;
  /** Sends it as a shared screen, which keeps its size and has a longer deadline. */
  readonly screen?: boolean;
  /** Called if the browser's encoder keeps failing. Default: the console hears of it. */
  readonly onFailed?: (error: Error) => void;
}

/** Sends a camera or a screen as H.264. In a room, a large camera also gets a small layer. */
export class VideoSender<Track extends OutgoingTrack> {
  readonly track: Track;

  private readonly encoders: H264Encoder[] = [];
  private readonly framesPerSecond: number;
  private source: PictureSource | undefined;

  private constructor(
    host: TrackHost<Track>,
    media: MediaStreamTrack,
    options: VideoOptions,
    temporalLayers: boolean,
  ) {
    const { width = 640, height = 360, frameRate } = media.getSettings();
    const {
      screen = false,
      name = screen ? "screen" : "camera",
      onFailed = console.error,
    } = options;
    const framesPerSecond = (this.framesPerSecond = frameRate && frameRate >= 1 ? frameRate : 30);
    const settings = { framesPerSecond, keepsSize: screen, temporalLayers, onFailed };
    const full = new H264Encoder(settings);
    const preset = screen ? TrackSpec.screen : TrackSpec.conferenceVideo;
    this.track = full.track = host.publish(preset(name, Codec.video(H264, width, height)), full);
    this.encoders.push(full);

    const scale = SMALL_LAYER_SIDE / Math.max(width, height);
    if (!screen && scale <= 0.5 && takesLayers(this.track)) {
      const small = new H264Encoder(settings);
      const [smallWidth, smallHeight] = [Math.ceil(width * scale), Math.ceil(height * scale)];
      small.track = this.track.addLayer(
        smallWidth,
        smallHeight,
        SMALL_LAYER_BITS_PER_SECOND,
        small,
      );
      this.encoders.push(small);
    }
    this.setSource(media);
  }

  static async start<Track extends OutgoingTrack>(
    host: TrackHost<Track>,
    media: MediaStreamTrack,
    options: VideoOptions = {},
  ): Promise<VideoSender<Track>> {
    const temporalLayers = !options.screen && (await H264Encoder.offersTemporalLayers());
    return new VideoSender(host, media, options, temporalLayers);
  }

  /** Changes to another device. With none, the track is paused, which a room calls muted. */
  setSource(media: MediaStreamTrack | undefined): void {
    this.source?.stop();
    this.source =
      media &&
      new PictureSource(media, this.framesPerSecond, (picture) => {
        const presentationMicros = Math.round(performance.now() * 1000);
        for (const encoder of this.encoders) encoder.encode(picture, presentationMicros);
      });
    this.track.setPaused(!media);
  }

  /** Ends the track. The device is the caller's to stop. */
  close(): void {
    this.source?.stop();
    for (const encoder of this.encoders) encoder.close();
    this.track.close();
  }
}

function takesLayers(track: OutgoingTrack): track is LocalTrack {
  return "addLayer" in track;
}
