import type { LocalTrack } from "../rooms/types.js";
import { Codec, TrackSpec } from "../tracks/spec.js";
import type { OutgoingTrack } from "../tracks/types.js";
import { concat, utf8 } from "../util/fields.js";
import { AudioThread } from "./audio-thread.js";
import type { AudioChunk } from "./audio-worklet.js";
import { SAMPLE_RATE_HERTZ } from "./jitter-buffer.js";
import type { TrackHost } from "./video-sender.js";

export const OPUS = "opus";

/** RFC 7845's header: version 1, mono, 312 samples of look-ahead, 48 kHz. Recorders need it. */
const OPUS_HEAD = concat([
  utf8("OpusHead"),
  Uint8Array.of(1, 1, 0x38, 1, 0x80, 0xbb, 0, 0, 0, 0, 0),
]);

const FRAME_MICROS = 20_000;
const MOST_QUEUED_FRAMES = 25;

/** A new rate takes a new encoder, which can be heard, so it comes in steps of this size. */
const RATE_STEP = 8000;

/** Sends a microphone as mono Opus. In a room, it also reports how loud that is. */
export class AudioSender<Track extends OutgoingTrack> {
  readonly track: Track;

  private readonly capture: AudioWorkletNode;
  private source: MediaStreamAudioSourceNode | undefined;
  private encoder: AudioEncoder | undefined;
  /** The times of the frames inside the encoder, whose own stamps ignore pauses and drift. */
  private stamps: number[] = [];
  private lastStampMicros = 0;
  private bitsPerSecond: number;

  private constructor(
    host: TrackHost<Track>,
    name: string,
    private readonly thread: AudioThread,
  ) {
    const codec = { ...Codec.audio(OPUS, SAMPLE_RATE_HERTZ, 1), configuration: OPUS_HEAD };
    const spec = TrackSpec.conferenceAudio(name, codec);
    this.bitsPerSecond = spec.maxBitsPerSecond;
    this.track = host.publish(spec, {
      onTargetRate: (rate) => {
        const stepped = Math.max(RATE_STEP, rate - (rate % RATE_STEP));
        if (stepped !== this.bitsPerSecond) this.closeEncoder();
        this.bitsPerSecond = stepped;
      },
    });
    this.capture = new AudioWorkletNode(thread.context, "punctual-capture", {
      numberOfOutputs: 0,
      channelCount: 1,
      channelCountMode: "explicit",
    });
    this.capture.port.onmessage = ({ data }: MessageEvent<AudioChunk>) => {
      if (this.source) this.encode(data);
    };
  }

  static async start<Track extends OutgoingTrack>(
    host: TrackHost<Track>,
    media: MediaStreamTrack,
    name = "microphone",
  ): Promise<AudioSender<Track>> {
    // At the device's own rate, since Firefox cannot connect a microphone at another.
    const thread = await AudioThread.start({});
    try {
      const sender = new AudioSender(host, name, thread);
      sender.setSource(media);
      return sender;
    } catch (error) {
      thread.close();
      throw error;
    }
  }

  /** Changes to another device. With none, the track is paused, which a room calls muted. */
  setSource(media: MediaStreamTrack | undefined): void {
    this.source?.disconnect();
    this.closeEncoder();
    this.source = media && this.thread.context.createMediaStreamSource(new MediaStream([media]));
    this.source?.connect(this.capture);
    this.track.setPaused(!media);
  }

  /** Ends the track. The device is the caller's to stop. */
  close(): void {
    this.setSource(undefined);
    this.capture.port.postMessage(null);
    this.thread.close();
    this.track.close();
  }

  private encode({ samples, seconds }: AudioChunk): void {
    const { sampleRate } = this.thread.context;
    const offsetMillis = this.thread.offsetMillisAt(seconds + samples.length / sampleRate);
    const capturedMicros = Math.round(seconds * 1e6 + offsetMillis * 1000);
    const timestamp = (this.lastStampMicros = Math.max(capturedMicros, this.lastStampMicros + 1));
    if (reportsLevel(this.track)) {
      const energy = samples.reduce((sum, sample) => sum + sample * sample, 0);
      this.track.setLevel(Math.min(1, Math.sqrt(energy / samples.length)));
    }
    const encoder = (this.encoder ??= this.newEncoder(sampleRate));
    if (encoder.encodeQueueSize > MOST_QUEUED_FRAMES) return;
    const audio = new AudioData({
      format: "f32",
      sampleRate,
      numberOfChannels: 1,
      numberOfFrames: samples.length,
      timestamp,
      data: samples,
    });
    this.stamps.push(timestamp);
    encoder.encode(audio);
    audio.close();
  }

  private newEncoder(sampleRate: number): AudioEncoder {
    const encoder = new AudioEncoder({
      output: (chunk) => {
        const data = new Uint8Array(chunk.byteLength);
        chunk.copyTo(data);
        this.track.send(data, this.stamps.shift() ?? this.lastStampMicros);
      },
      error: (error) => {
        console.error(error);
        this.closeEncoder();
      },
    });
    encoder.configure({
      codec: OPUS,
      sampleRate,
      numberOfChannels: 1,
      bitrate: this.bitsPerSecond,
      opus: { frameDuration: FRAME_MICROS },
    });
    return encoder;
  }

  private closeEncoder(): void {
    if (this.encoder?.state === "configured") this.encoder.close();
    this.encoder = undefined;
    this.stamps = [];
  }
}

function reportsLevel(track: OutgoingTrack): track is LocalTrack {
  return "setLevel" in track;
}
