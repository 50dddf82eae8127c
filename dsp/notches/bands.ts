import { type Lanes, QUANTUM } from '../stage.ts';
import { type HowlArena, Spectrum } from './spectrum.ts';

const TREBLE_SIZE = 4096;
const BASS_SIZE = 512;
/** The bass is kept at a twentieth of the rate, which makes its bins 4.7 Hz wide at 48 kHz. */
const STRIDE = 20;
const TAPS = 120;
/** Bass samples are made four at a time. */
const BATCH = 4;

/** Keeps the latest samples for two spectra: a quick one for the treble, and a fine one for the bass. */
export class Bands {
  readonly treble: Spectrum;
  readonly bass: Spectrum;
  laneCount = 1;
  private trebleAt = 0;
  private bassAt = 0;
  private readonly arena: HowlArena;
  private readonly taps: number;
  /** For each lane, the samples that wait for the low-pass. */
  private readonly lines: Float32Array[];
  private readonly lineAt: number[];
  private waiting = TAPS;

  constructor(arena: HowlArena, sampleRateHz: number) {
    this.arena = arena;
    this.treble = new Spectrum(arena, TREBLE_SIZE, sampleRateHz);
    this.bass = new Spectrum(arena, BASS_SIZE, sampleRateHz / STRIDE);
    // A Blackman window as the low-pass: all that would fold into the bass is 58 dB down or more.
    const taps = arena.floats(TAPS);
    for (let i = 0; i < TAPS; i++) {
      const angle = (2 * Math.PI * (i + 0.5)) / TAPS;
      taps[i] = (0.42 - 0.5 * Math.cos(angle) + 0.08 * Math.cos(2 * angle)) / (0.42 * TAPS);
    }
    this.taps = taps.byteOffset;
    this.lines = [0, 1].map(() => arena.floats(TAPS + BATCH * STRIDE + QUANTUM));
    this.lineAt = this.lines.map((line) => line.byteOffset);
  }

  hear(lanes: Lanes, from: number, to: number): void {
    this.laneCount = lanes.length;
    for (let lane = 0; lane < lanes.length; lane++) {
      const samples = lanes[lane];
      const ring = this.treble.rings[lane];
      const line = this.lines[lane];
      if (to - from === QUANTUM) {
        ring.set(samples, this.trebleAt);
        line.set(samples, this.waiting);
      } else for (let i = from; i < to; i++) ring[this.trebleAt + i] = line[this.waiting + i] = samples[i];
    }
  }

  tick(): void {
    this.trebleAt = (this.trebleAt + QUANTUM) % TREBLE_SIZE;
    this.waiting += QUANTUM;
    let used = 0;
    for (; this.waiting - used >= TAPS + BATCH * STRIDE; used += BATCH * STRIDE) {
      for (let lane = 0; lane < this.laneCount; lane++) {
        const out = this.bass.ringAt[lane] + 4 * this.bassAt;
        this.arena.kernel.decimate(this.lineAt[lane] + 4 * used, this.taps, TAPS, STRIDE, out, BATCH);
      }
      this.bassAt = (this.bassAt + BATCH) % BASS_SIZE;
    }
    for (let lane = 0; lane < this.laneCount; lane++) this.lines[lane].copyWithin(0, used, this.waiting);
    this.waiting -= used;
  }

  analyseTreble(lane: number): void {
    if (lane < this.laneCount) this.treble.analyse(lane, this.trebleAt);
  }

  analyseBass(): void {
    for (let lane = 0; lane < this.laneCount; lane++) this.bass.analyse(lane, this.bassAt);
  }
}
