// Files for Chromium's fake devices that keep an encoder busy at whatever rate it is given.
const [WIDTH, HEIGHT, PICTURES] = [640, 360, 80];
const SAMPLE_RATE_HERTZ = 48_000;

let state = 1;
const noise = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647 - 0.5;

/** Waves that drift apart under a little grain, at 30 pictures a second, as a seamless Y4M loop. */
export function hardVideo() {
  const parts = [Buffer.from(`YUV4MPEG2 W${WIDTH} H${HEIGHT} F30:1 Ip A1:1 C420jpeg\n`)];
  for (let picture = 0; picture < PICTURES; picture++) {
    const planes = Buffer.alloc(1.5 * WIDTH * HEIGHT, 128);
    const turn = (2 * Math.PI * picture) / PICTURES;
    for (let at = 0; at < WIDTH * HEIGHT; at++) {
      const [x, y] = [at % WIDTH, Math.floor(at / WIDTH)];
      planes[at] =
        128 +
        50 * Math.sin(x / 23 + 2 * turn) +
        40 * Math.sin((x + 2 * y) / 41 - turn) +
        14 * noise();
    }
    parts.push(Buffer.from("FRAME\n"), planes);
  }
  return Buffer.concat(parts);
}

/** A second of a tone in noise, as a WAV file. */
export function hardAudio() {
  const samples = Int16Array.from(
    { length: SAMPLE_RATE_HERTZ },
    (_, at) => 6000 * Math.sin((2 * Math.PI * 220 * at) / SAMPLE_RATE_HERTZ) + 4000 * noise(),
  );
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const [pcmMono, blockAndBits] = [0x1_0001, 0x10_0002];
  return Buffer.concat([
    Buffer.from("RIFF"),
    words(36 + samples.byteLength),
    Buffer.from("WAVEfmt "),
    words(16, pcmMono, SAMPLE_RATE_HERTZ, 2 * SAMPLE_RATE_HERTZ, blockAndBits),
    Buffer.from("data"),
    words(samples.byteLength),
    Buffer.from(samples.buffer),
  ]);
}
