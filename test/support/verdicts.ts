import { SimdFft } from '../../dsp/kernels/simd-fft.ts';
import { dbToPower, powerToDb } from '../../dsp/math/units.ts';

/** What a listener would say, from the performer's own sound and the box's output alone. */
export interface Verdict {
  /** Time in which some third of an octave is 10 dB over anything that the performer put there in the last 1.5 s. */
  howlSeconds: number;
  longestHowlSeconds: number;
  /** Time in which the output is 6 dB over the performer's loudest moment. */
  blastSeconds: number;
  /** Mean level that was taken from the performer. Feedback that adds level makes it negative. */
  lossDb: number;
}

const FRAME = 2048;
const HOP = 1024;
const MEMORY_SECONDS = 1.5;
/** Nothing this far under the performer's loudest moment, or under the absolute floor, is called a howl. */
const AUDIBLE_DB = -25;
const FLOOR_DBFS = -60;
const WINDOW = Float64Array.from({ length: FRAME }, (_, i) => Math.sin((Math.PI * i) / FRAME) ** 2);
const fft = new SimdFft(FRAME);
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** Mean square by frame and by third of an octave. Bands are at least four bins wide. */
function bandPowers(samples: Float32Array): number[][] {
  const frames: number[][] = [];
  const { samples: frame, re, im } = fft;
  for (let at = 0; at + FRAME <= samples.length; at += HOP) {
    for (let i = 0; i < FRAME; i++) frame[i] = samples[at + i] * WINDOW[i];
    fft.forward();
    const bands: number[] = [];
    for (let k = 1; k < FRAME / 2; ) {
      let power = 0;
      for (const end = Math.min(FRAME / 2, Math.max(k + 4, k * 2 ** (1 / 3))); k < end; k++) {
        power += re[k] * re[k] + im[k] * im[k];
      }
      bands.push((power * 16) / (3 * FRAME * FRAME));
    }
    frames.push(bands);
  }
  return frames;
}

/** Gives the function that judges any stretch of a recording. */
export function judge(
  source: Float32Array,
  output: Float32Array,
  sampleRateHz: number,
): (fromSeconds?: number, toSeconds?: number) => Verdict {
  const frameSeconds = HOP / sampleRateHz;
  const memory = Math.round(MEMORY_SECONDS / frameSeconds);
  const put = bandPowers(source);
  const got = bandPowers(output);
  const loudest = put.reduce((most, bands) => Math.max(most, sum(bands)), dbToPower(FLOOR_DBFS + 20));
  const audible = Math.max(loudest * dbToPower(AUDIBLE_DB), dbToPower(FLOOR_DBFS));
  const howls = (at: number): boolean => {
    const lately = put.slice(Math.max(0, at - memory), at + 1);
    return got[at].some((power, band) => power > audible && lately.every((bands) => power > 10 * bands[band]));
  };
  return (fromSeconds = 0, toSeconds = Infinity) => {
    const verdict = { howlSeconds: 0, longestHowlSeconds: 0, blastSeconds: 0, lossDb: 0 };
    const losses: number[] = [];
    let howling = 0;
    for (let at = Math.ceil(fromSeconds / frameSeconds); at < Math.min(put.length, toSeconds / frameSeconds); at++) {
      howling = howls(at) ? howling + frameSeconds : 0;
      if (howling > 0) verdict.howlSeconds += frameSeconds;
      verdict.longestHowlSeconds = Math.max(verdict.longestHowlSeconds, howling);
      if (sum(got[at]) > loudest * dbToPower(6)) verdict.blastSeconds += frameSeconds;
      if (sum(put[at]) > loudest * dbToPower(-15)) losses.push(powerToDb(sum(put[at])) - powerToDb(sum(got[at])));
    }
    verdict.lossDb = losses.length > 0 ? sum(losses) / losses.length : 0;
    return verdict;
  };
}
