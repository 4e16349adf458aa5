import { ignore } from "../util/calls.js";

/** How fast the two clocks may be found to drift apart, per reading. */
const DRIFT_MILLIS = 0.05;

/** Readings in a row that are this far behind show that the audio clock stood still. */
const STALL_MILLIS = 60;
const STALL_READINGS = 15;

const RESUME_MILLIS = 1000;

/** An audio context with Punctual's processors, and its clock's place on the page's. */
export class AudioThread {
  private offsetMillis = Infinity;
  private stalledReadings = 0;

  private constructor(readonly context: AudioContext) {}

  static async start(options: AudioContextOptions): Promise<AudioThread> {
    const context = new AudioContext(options);
    await context.audioWorklet.addModule(new URL("./audio-worklet.js", import.meta.url));
    const resume = (): void => {
      if (context.state === "suspended") context.resume().catch(ignore);
    };
    // A browser may hold a context back until the user has touched the page or allowed a device.
    const retries = setInterval(resume, RESUME_MILLIS);
    const whileOpen = new AbortController();
    for (const gesture of ["pointerup", "keydown"]) {
      document.addEventListener(gesture, resume, { signal: whileOpen.signal });
    }
    context.addEventListener("statechange", () => {
      if (context.state !== "closed") return;
      whileOpen.abort();
      clearInterval(retries);
    });
    resume();
    return new AudioThread(context);
  }

  /**
   * The page's time minus the context's, given that the context has reached this time. Audio runs
   * in bursts, so the least of the readings is the steady one.
   */
  offsetMillisAt(contextSeconds: number): number {
    const readingMillis = performance.now() - contextSeconds * 1000;
    const stalled = readingMillis - this.offsetMillis > STALL_MILLIS;
    this.stalledReadings = stalled ? this.stalledReadings + 1 : 0;
    const mostMillis =
      this.stalledReadings > STALL_READINGS ? Infinity : this.offsetMillis + DRIFT_MILLIS;
    return (this.offsetMillis = Math.min(readingMillis, mostMillis));
  }

  close(): void {
    this.context.close().catch(ignore);
  }
}
