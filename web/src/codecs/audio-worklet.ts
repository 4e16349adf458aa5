import { JitterBuffer } from "./jitter-buffer.js";

// The globals of an AudioWorklet, which TypeScript's DOM library lacks.
declare const sampleRate: number;
declare const currentFrame: number;
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;

/** Between the page and the audio thread, either way. Null, from the page, ends a processor. */
export interface AudioChunk {
  readonly samples: Float32Array<ArrayBuffer>;
  /** When it starts, on the context's clock. */
  readonly seconds: number;
}

const CHUNKS_PER_SECOND = 50;

class Capture extends AudioWorkletProcessor {
  private samples = new Float32Array(Math.round(sampleRate / CHUNKS_PER_SECOND));
  private filled = 0;
  private running = true;

  constructor() {
    super();
    this.port.onmessage = () => (this.running = false);
  }

  process(inputs: Float32Array[][]): boolean {
    inputs[0]?.[0]?.forEach((sample, index) => {
      const { samples } = this;
      samples[this.filled++] = sample;
      if (this.filled === samples.length) {
        const seconds = (currentFrame + index + 1 - samples.length) / sampleRate;
        this.samples = new Float32Array(samples.length);
        this.filled = 0;
        this.port.postMessage({ samples, seconds } satisfies AudioChunk, [samples.buffer]);
      }
    });
    return this.running;
  }
}

class Playback extends AudioWorkletProcessor {
  private readonly buffer = new JitterBuffer();
  private running = true;

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<AudioChunk | null>) => {
      if (data) this.buffer.push(data.samples, data.seconds * sampleRate);
      else this.running = false;
    };
  }

  process(_inputs: unknown, outputs: Float32Array[][]): boolean {
    const out = outputs[0]?.[0];
    if (out) this.buffer.render(out, currentFrame);
    return this.running;
  }
}

registerProcessor("punctual-capture", Capture);
registerProcessor("punctual-playback", Playback);
