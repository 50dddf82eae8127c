// A response is only believed if it also predicts the bursts, which were played at other times and other levels.
import { dbToPower } from '../math/units.ts';
import { BURST_SAMPLES } from './signals.ts';
import { highestOf } from './statistics.ts';
import { type Bins, hannWindow, Transform } from './transform.ts';

/** `weaker`: a gate, or else another sound that got into the response and made it too strong. */
export type Mismatch = 'dropout' | 'gainChanged' | 'moved' | 'weaker';

const OCTAVES_HZ = [88, 177, 354, 707, 1414, 2828, 5657, 11314];
/** Draughts alone change a hall's response above this. */
const STEADY_BELOW_HZ = 3000;
/** A narrower band could match at some other delay by chance. */
const DELAY_ABOVE_HZ = 350;
const GAIN_TOLERANCE = 0.1;
const LEAST_POWER = dbToPower(-85);
const WINDOW = hannWindow(BURST_SAMPLES);
/** Makes a band's sum its mean power. */
const SCALE = 16 / 3 / BURST_SAMPLES ** 2;

/** The most that the two have in common at any delay, on the scale of their plain product. */
function bestMatch(heard: Bins, predicted: Bins, from: number, to: number): number {
  const re = new Float32Array(heard.re.length);
  const im = new Float32Array(heard.re.length);
  for (let k = from; k < to; k++) {
    re[k] = heard.re[k] * predicted.re[k] + heard.im[k] * predicted.im[k];
    im[k] = heard.im[k] * predicted.re[k] - heard.re[k] * predicted.im[k];
  }
  return (highestOf(new Transform(BURST_SAMPLES).inverse({ re, im })) * BURST_SAMPLES) / 2;
}

function checkBand(heard: Bins, predicted: Bins, fromHz: number, sampleRateHz: number): Mismatch | null {
  const [from, to] = [fromHz, 2 * fromHz].map((hz) => Math.round((hz * BURST_SAMPLES) / sampleRateHz));
  let got = 1e-30;
  let expected = 1e-30;
  let common = 0;
  for (let k = from; k < to; k++) {
    got += heard.re[k] ** 2 + heard.im[k] ** 2;
    expected += predicted.re[k] ** 2 + predicted.im[k] ** 2;
    common += heard.re[k] * predicted.re[k] + heard.im[k] * predicted.im[k];
  }
  if (expected * SCALE < LEAST_POWER) return null;
  const gain = common / expected;
  const stray = Math.max(0, got - gain * common);
  const sureOf = (product: number): number => (product * Math.abs(product)) / (got * expected);
  if (fromHz > DELAY_ABOVE_HZ && sureOf(common) < 0.6 && sureOf(bestMatch(heard, predicted, from, to)) > 0.85) {
    return 'dropout';
  }
  // Other sound in the room makes the gain less certain, but does not pull it either way.
  const doubt = 5 * Math.sqrt((2 * stray) / expected / (to - from));
  if (Math.abs(gain - 1) < GAIN_TOLERANCE + doubt || fromHz > 2 * STEADY_BELOW_HZ) return null;
  if (gain > 1 || sureOf(common) > 0.95) return 'gainChanged';
  if (got < (1 - GAIN_TOLERANCE) ** 2 * expected * Math.sqrt(Math.max(0.3, gain))) return 'weaker';
  return gain < 0.7 && 2 * fromHz < STEADY_BELOW_HZ ? 'moved' : null;
}

/** `starts` are where the bursts begin. */
export function crossCheck(
  heard: Float32Array,
  predicted: Float32Array,
  starts: number[],
  sampleRateHz: number,
): Mismatch[] {
  const transform = new Transform(BURST_SAMPLES);
  return starts.flatMap((start) => {
    const [got, expected] = [heard, predicted].map((samples) =>
      transform.forward(samples.subarray(start, start + BURST_SAMPLES), WINDOW),
    );
    return OCTAVES_HZ.slice(0, -1).flatMap((fromHz) => checkBand(got, expected, fromHz, sampleRateHz) ?? []);
  });
}
