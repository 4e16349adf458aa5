/** Sizes here are in samples at this rate. */
export const SAMPLE_RATE_HERTZ = 48_000;

const MILLISECOND = SAMPLE_RATE_HERTZ / 1000;

/** Audio this close to its time is played as it is. */
const TOLERANCE = 15 * MILLISECOND;

/** Audio later than this is skipped, if there is more behind it. */
const TOO_LATE = 100 * MILLISECOND;

const MOST_CHUNKS = 100;
const OVERLAP = 5 * MILLISECOND;
const SHORTEST_PERIOD = 2.5 * MILLISECOND;
const LONGEST_PERIOD = 15 * MILLISECOND;

/** Per sample: a concealed gap fades to a tenth in about 80 ms. */
const FADE = 0.9994;
const SILENT_GAIN = 0.001;
const SILENCE = new Float32Array(MILLISECOND);

interface Chunk {
  readonly samples: Float32Array;
  readonly due: number;
}

/**
 * Plays each chunk of audio when it is due, without clicks. While the next is missing or early it
 * repeats the last pitch period, fading; when it is behind it cuts periods out.
 */
export class JitterBuffer {
  concealedSamples = 0;

  private readonly queue: Chunk[] = [];
  private readonly history = new Float32Array(LONGEST_PERIOD + OVERLAP);
  private current: Float32Array = SILENCE;
  private position = 0;
  /** What is being repeated; undefined while real audio plays. */
  private period: Float32Array | undefined = SILENCE;
  private gain = 0;

  /** `due` counts samples on the clock that `render` is given. */
  push(samples: Float32Array, due: number): void {
    if (samples.length > 0) this.queue.push({ samples, due });
    if (this.queue.length > MOST_CHUNKS) this.queue.shift();
  }

  render(out: Float32Array, now: number): void {
    for (let filled = 0; filled < out.length;) {
      if (this.position === this.current.length) {
        this.current = this.next(now + filled);
        this.position = 0;
      }
      const piece = this.current.subarray(this.position, this.position + out.length - filled);
      out.set(piece, filled);
      this.position += piece.length;
      filled += piece.length;
    }
  }

  private next(now: number): Float32Array {
    while (this.queue.length > 1 && now - (this.queue[0]?.due ?? now) > TOO_LATE) {
      this.queue.shift();
      this.period ??= this.lastPeriod();
    }
    const [chunk] = this.queue;
    if (!chunk || chunk.due - now > (this.period ? MILLISECOND * 5 : TOLERANCE))
      return this.conceal();
    this.queue.shift();
    const samples = now - chunk.due > TOLERANCE ? shorten(chunk.samples) : chunk.samples;
    if (this.period) blend(this.repeat(this.period, OVERLAP), samples);
    this.period = undefined;
    this.gain = 1;
    const kept = samples.subarray(Math.max(0, samples.length - this.history.length));
    this.history.copyWithin(0, kept.length).set(kept, this.history.length - kept.length);
    return samples;
  }

  private conceal(): Float32Array {
    if (this.gain < SILENT_GAIN) return SILENCE;
    this.period ??= this.lastPeriod();
    this.concealedSamples += this.period.length;
    return this.repeat(this.period, this.period.length);
  }

  private repeat(period: Float32Array, length: number): Float32Array {
    return Float32Array.from(
      { length },
      (_, i) => (period[i % period.length] ?? 0) * (this.gain *= FADE),
    );
  }

  private lastPeriod(): Float32Array {
    const lag = likestLag(this.history, LONGEST_PERIOD, -1, LONGEST_PERIOD);
    return this.history.slice(-lag);
  }
}

/** Takes one period out of the start. */
function shorten(samples: Float32Array): Float32Array {
  const longest = Math.min(samples.length - OVERLAP, samples.length / 2);
  if (longest < SHORTEST_PERIOD) return samples;
  const rest = samples.slice(likestLag(samples, 0, 1, longest));
  blend(samples.subarray(0, OVERLAP), rest);
  return rest;
}

/** How far from `start`, in a direction, the samples are most like those at `start`. */
function likestLag(
  samples: Float32Array,
  start: number,
  direction: 1 | -1,
  longest: number,
): number {
  let [best, bestLikeness] = [SHORTEST_PERIOD, -Infinity];
  for (let lag = SHORTEST_PERIOD; lag <= longest; lag++) {
    let [product, energy] = [0, Number.EPSILON];
    for (let i = start; i < start + OVERLAP; i += 2) {
      const other = samples[i + direction * lag] ?? 0;
      product += (samples[i] ?? 0) * other;
      energy += other * other;
    }
    const likeness = product / Math.sqrt(energy);
    if (likeness > bestLikeness) [best, bestLikeness] = [lag, likeness];
  }
  return best;
}

/** Fades from one signal into the start of another, in place. */
function blend(from: Float32Array, into: Float32Array): void {
  const length = Math.min(from.length, into.length);
  for (let i = 0; i < length; i++) {
    into[i] = ((from[i] ?? 0) * (length - i) + (into[i] ?? 0) * i) / length;
  }
}
