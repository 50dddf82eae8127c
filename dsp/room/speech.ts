import { Random } from '../math/random.ts';
import { dbToGain } from '../math/units.ts';
import { type Phrases, setRms } from './phrases.ts';
import { Resonator } from './resonator.ts';

/** The first three formants of seven vowels, in Hz. */
const VOWELS = [
  [290, 2250, 2950],
  [400, 1980, 2550],
  [550, 1780, 2480],
  [720, 1150, 2450],
  [560, 860, 2420],
  [320, 890, 2250],
  [500, 1400, 2400],
];
const FORMANT_WIDTHS_HZ = [90, 120, 170, 300];
const FORMANT_GAINS = [1, -0.9, 0.7, -0.5];
const RETUNE_SAMPLES = 64;

/** Babble with the statistics of speech: syllables with gliding pitch and formants, hisses, and pauses for breath. */
export class Speech implements Phrases {
  private readonly sampleRateHz: number;
  private readonly random: Random;
  private readonly usualPitchHz: number;
  private readonly formants = FORMANT_WIDTHS_HZ.map(() => new Resonator());
  private vowel = VOWELS[0];
  private syllablesLeft = 9;
  private voiceIsDue = true;

  constructor(sampleRateHz: number, seed: number) {
    this.sampleRateHz = sampleRateHz;
    this.random = new Random(seed);
    this.usualPitchHz = this.between(100, 210);
  }

  next(): Float32Array {
    if (this.syllablesLeft === 0) {
      this.syllablesLeft = Math.round(this.between(5, 14));
      return this.silence(0.25, 0.7);
    }
    if (!this.voiceIsDue) {
      this.voiceIsDue = true;
      const draw = this.random.uniform();
      if (draw < 0.4) return this.hiss();
      if (draw < 0.7) return this.silence(0.02, 0.07);
    }
    this.voiceIsDue = false;
    this.syllablesLeft--;
    return this.voice();
  }

  private between(least: number, most: number): number {
    return least + (most - least) * this.random.uniform();
  }

  private silence(leastSeconds: number, mostSeconds: number): Float32Array {
    return new Float32Array(Math.round(this.between(leastSeconds, mostSeconds) * this.sampleRateHz));
  }

  private hiss(): Float32Array {
    const sound = this.silence(0.04, 0.13);
    const mouth = new Resonator().tune(this.between(2500, 7500), 1.5, this.sampleRateHz);
    for (let i = 0; i < sound.length; i++) {
      mouth.step(this.random.uniform() - 0.5);
      sound[i] = mouth.band * Math.sin((Math.PI * i) / sound.length);
    }
    return setRms(sound, dbToGain(this.between(-14, -6)));
  }

  private voice(): Float32Array {
    const { formants, random, sampleRateHz } = this;
    const sound = this.silence(0.11, 0.3);
    const from = this.vowel;
    const to = VOWELS[Math.floor(random.uniform() * VOWELS.length)];
    this.vowel = to;
    // Pitch sinks towards the end of a sentence, and rises or falls within each syllable.
    const startHz = this.usualPitchHz * this.between(0.88, 1.12) * (0.9 + 0.02 * this.syllablesLeft);
    const glide = this.between(-0.2, 0.16);
    let phase = 0;
    let jitter = 1;
    let softened = 0;
    for (let i = 0; i < sound.length; i++) {
      const along = i / sound.length;
      if (i % RETUNE_SAMPLES === 0) {
        for (let f = 0; f < formants.length; f++) {
          const hz = f < 3 ? from[f] + (to[f] - from[f]) * Math.min(1, 2.5 * along) : 3600;
          formants[f].tune(hz, hz / FORMANT_WIDTHS_HZ[f], sampleRateHz);
        }
      }
      phase += (startHz * jitter * (1 + glide * along)) / sampleRateHz;
      if (phase >= 1) {
        phase -= 1;
        jitter = this.between(0.99, 1.01);
      }
      // The folds open slowly and snap shut. This is the slope of the air flow, with breath on it.
      const open = phase / 0.6;
      softened += 0.5 * ((open < 1 ? open * (2 - 3 * open) : 0) - softened);
      const source = softened + 0.08 * (random.uniform() - 0.5);
      let sample = 0.12 * source;
      for (let f = 0; f < formants.length; f++) {
        formants[f].step(source);
        sample += FORMANT_GAINS[f] * formants[f].band;
      }
      sound[i] = sample * Math.min(1, 7 * along, 3.5 * (1 - along));
    }
    return setRms(sound, dbToGain(this.between(-4, 4)));
  }
}
