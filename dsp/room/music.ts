import { Random } from '../math/random.ts';
import { dbToGain } from '../math/units.ts';
import { type Phrases, setRms } from './phrases.ts';

const MAJOR_SCALE = [0, 2, 4, 5, 7, 9, 11];
const CHORD_ROOTS = [0, 3, 4, 5, 1];
const TABLE_LENGTH = 2048;

interface Instrument {
  /** One cycle, with its first sample again at the end. */
  wave: Float32Array;
  attackSeconds: number;
  fallDbPerSecond: number;
  vibratoCents: number;
}

function waveOf(harmonics: number, rolloff: number): Float32Array {
  return Float32Array.from({ length: TABLE_LENGTH + 1 }, (_, i) => {
    let sum = 0;
    for (let n = 1; n <= harmonics; n++) sum += Math.sin((2 * Math.PI * n * i) / TABLE_LENGTH + n * n) / n ** rolloff;
    return sum;
  });
}

/** A bass, held organ chords and a tune that is sung, plucked or played on a nearly pure flute, a bar at a time. */
export class Music implements Phrases {
  private readonly sampleRateHz: number;
  private readonly random: Random;
  private readonly keyHz: number;
  private readonly bass: Instrument = {
    wave: waveOf(8, 1.4),
    attackSeconds: 0.01,
    fallDbPerSecond: 5,
    vibratoCents: 0,
  };
  private readonly organ: Instrument = {
    wave: waveOf(10, 1.2),
    attackSeconds: 0.05,
    fallDbPerSecond: 0,
    vibratoCents: 0,
  };
  private readonly leads: Instrument[] = [
    { wave: waveOf(12, 1.1), attackSeconds: 0.06, fallDbPerSecond: 1, vibratoCents: 25 },
    { wave: waveOf(12, 1), attackSeconds: 0.004, fallDbPerSecond: 14, vibratoCents: 0 },
    { wave: waveOf(4, 3), attackSeconds: 0.08, fallDbPerSecond: 0, vibratoCents: 3 },
  ];

  constructor(sampleRateHz: number, seed: number) {
    this.sampleRateHz = sampleRateHz;
    this.random = new Random(seed);
    this.keyHz = 82.41 * 2 ** (this.pick([0, 1, 3, 5]) / 12);
  }

  next(): Float32Array {
    const bar = new Float32Array(8 * Math.round((0.2 + 0.1 * this.random.uniform()) * this.sampleRateHz));
    const root = this.pick(CHORD_ROOTS);
    this.addNote(bar, this.bass, root, 0.8);
    for (const step of [7, 9, 11]) this.addNote(bar, this.organ, root + step, 0.4);
    const lead = this.pick(this.leads);
    const noteLength = bar.length / this.pick([1, 2, 4, 4]);
    for (let at = 0; at < bar.length; at += noteLength) {
      this.addNote(bar.subarray(at, at + noteLength), lead, 14 + root + this.pick([0, 1, 2, 4, 5, 7]), 1);
    }
    for (let at = 0; at < bar.length; at += bar.length / 4) this.addBrush(bar.subarray(at));
    return setRms(bar, dbToGain(4 * this.random.uniform() - 2));
  }

  private pick<Item>(items: Item[]): Item {
    return items[Math.floor(this.random.uniform() * items.length)];
  }

  /** `degree` counts steps of the scale from the key note. */
  private addNote(sound: Float32Array, instrument: Instrument, degree: number, level: number): void {
    const { sampleRateHz } = this;
    const { wave } = instrument;
    const hz = this.keyHz * 2 ** (Math.floor(degree / 7) + MAJOR_SCALE[degree % 7] / 12);
    const fall = dbToGain(-instrument.fallDbPerSecond / sampleRateHz);
    const attack = 1 / (instrument.attackSeconds * sampleRateHz);
    const release = 1 / (0.05 * sampleRateHz);
    let phase = this.random.uniform() * TABLE_LENGTH;
    let step = 0;
    let gain = level;
    for (let i = 0; i < sound.length; i++) {
      if (i % 64 === 0) {
        const cents = instrument.vibratoCents * Math.sin((2 * Math.PI * 5.5 * i) / sampleRateHz);
        step = (TABLE_LENGTH * hz * 2 ** (cents / 1200)) / sampleRateHz;
      }
      const whole = phase | 0;
      const sample = wave[whole] + (phase - whole) * (wave[whole + 1] - wave[whole]);
      sound[i] += sample * gain * Math.min(1, i * attack, (sound.length - i) * release);
      gain *= fall;
      phase += step;
      if (phase >= TABLE_LENGTH) phase -= TABLE_LENGTH;
    }
  }

  private addBrush(sound: Float32Array): void {
    const length = Math.round(0.08 * this.sampleRateHz);
    for (let i = 0; i < length; i++) sound[i] += 0.7 * (this.random.uniform() - 0.5) * (1 - i / length) ** 3;
  }
}
