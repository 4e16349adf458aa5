import type { FrameListener, IncomingTrack, ReceivedFrame } from "../tracks/types.js";
import { OPUS } from "./audio-sender.js";
import { AudioThread } from "./audio-thread.js";
import type { AudioChunk } from "./audio-worklet.js";
import { SAMPLE_RATE_HERTZ } from "./jitter-buffer.js";

const MOST_QUEUED_FRAMES = 50;

/** Plays any number of Opus tracks, each through a jitter buffer on the audio thread. */
export class Speaker {
  private constructor(private readonly thread: AudioThread) {}

  static async open(): Promise<Speaker> {
    return new Speaker(await AudioThread.start({ sampleRate: SAMPLE_RATE_HERTZ }));
  }

  static plays(track: IncomingTrack): boolean {
    return track.spec.codec.kind === "audio" && track.spec.codec.name === OPUS;
  }

  /** True while the browser waits for a click or a key before it makes a sound. */
  get isBlocked(): boolean {
    return this.thread.context.state === "suspended";
  }

  /** What to return from `onTrack`. `onDecoded` is called for each frame. */
  play(onDecoded?: () => void): FrameListener {
    return new AudioPlayer(this.thread, onDecoded);
  }

  close(): void {
    this.thread.close();
  }
}

class AudioPlayer implements FrameListener {
  private readonly node: AudioWorkletNode;
  private decoder: AudioDecoder | undefined;
  /** Of the frames inside the decoder. */
  private dueMillis: number[] = [];

  constructor(
    private readonly thread: AudioThread,
    private readonly onDecoded: (() => void) | undefined,
  ) {
    const shape = { numberOfInputs: 0, outputChannelCount: [1] };
    this.node = new AudioWorkletNode(thread.context, "punctual-playback", shape);
    this.node.connect(thread.context.destination);
  }

  onFrame({ data, presentationMicros, dueMillis }: ReceivedFrame): void {
    if (data.length === 0) return;
    if (this.dueMillis.length > MOST_QUEUED_FRAMES) this.closeDecoder();
    this.decoder ??= this.newDecoder();
    this.dueMillis.push(dueMillis);
    this.decoder.decode(
      new EncodedAudioChunk({ type: "key", timestamp: presentationMicros, data }),
    );
  }

  onEnded(): void {
    this.closeDecoder();
    this.node.port.postMessage(null);
    this.node.disconnect();
  }

  private newDecoder(): AudioDecoder {
    const decoder = new AudioDecoder({
      output: (audio) => {
        this.play(audio);
        audio.close();
        this.onDecoded?.();
      },
      error: () => {
        this.closeDecoder();
      },
    });
    // Opus mixes a stereo stream down by itself.
    decoder.configure({ codec: OPUS, sampleRate: SAMPLE_RATE_HERTZ, numberOfChannels: 1 });
    return decoder;
  }

  private play(audio: AudioData): void {
    const { context } = this.thread;
    const dueMillis = this.dueMillis.shift() ?? performance.now();
    if (context.state !== "running") return;
    const samples = new Float32Array(audio.numberOfFrames);
    audio.copyTo(samples, { planeIndex: 0, format: "f32-planar" });
    const seconds = (dueMillis - this.thread.offsetMillisAt(context.currentTime)) / 1000;
    this.node.port.postMessage({ samples, seconds } satisfies AudioChunk, [samples.buffer]);
  }

  private closeDecoder(): void {
    if (this.decoder?.state === "configured") this.decoder.close();
    this.decoder = undefined;
    this.dueMillis = [];
  }
}
