// The loop's gain in dB on a fine logarithmic grid. Each point holds the highest peak in its cell, so none is lost.
import { dbToGain, gainToDb } from '../math/units.ts';
import type { NotchShape } from '../notches/notch.ts';
import { notchCurve } from '../notches/shape.ts';
import type { LoopResponse } from '../stage.ts';
import { highestOf } from './statistics.ts';
import { type Bins, Transform } from './transform.ts';

export const POINTS_PER_OCTAVE = 384;
export const POINTS = 10 * POINTS_PER_OCTAVE;
const LOWEST_HZ = 20;
/** Bins of a tenth of a hertz miss no peak of a 3 s response by more than 0.02 dB. */
const FINE_SIZE = 2 ** 19;

export const pointHz = (point: number): number => LOWEST_HZ * 2 ** (point / POINTS_PER_OCTAVE);

/** What the box itself puts into the loop, for one lane. */
export interface ForwardPath {
  gainDb: number;
  highPassHz: number;
}

function loopBins(path: Float32Array, { gainDb, highPassHz }: ForwardPath, rateHz: number, transform: Transform): Bins {
  const bins = transform.forward(path);
  const gain = dbToGain(gainDb);
  const cornerBin = (highPassHz * transform.size) / rateHz;
  for (let k = 1; k < bins.re.length; k++) {
    const ratio = (cornerBin / k) * (cornerBin / k);
    const scale = gain / Math.sqrt(1 + ratio * ratio);
    bins.re[k] *= scale;
    bins.im[k] *= scale;
  }
  return bins;
}

const sizeAt = ({ re, im }: Bins, k: number): number => Math.sqrt(re[k] * re[k] + im[k] * im[k]);

/** With both loudspeakers sounding, the loop's gain is the larger eigenvalue of its four paths. */
function jointGain([[a, b], [c, d]]: Bins[][], k: number): number {
  const meanRe = (a.re[k] + d.re[k]) / 2;
  const meanIm = (a.im[k] + d.im[k]) / 2;
  const halfRe = a.re[k] - meanRe;
  const halfIm = a.im[k] - meanIm;
  const re = halfRe * halfRe - halfIm * halfIm + b.re[k] * c.re[k] - b.im[k] * c.im[k];
  const im = 2 * halfRe * halfIm + b.re[k] * c.im[k] + b.im[k] * c.re[k];
  const size = Math.sqrt(re * re + im * im);
  const rootRe = Math.sqrt(Math.max(0, size + re) / 2);
  const rootIm = Math.sqrt(Math.max(0, size - re) / 2) * (im < 0 ? -1 : 1);
  return Math.sqrt(meanRe * meanRe + meanIm * meanIm + size + 2 * Math.abs(meanRe * rootRe + meanIm * rootIm));
}

/** One envelope for each lane: the loop's gain wherever that lane has a part in it. */
export function loopEnvelopes({ loop, forward }: { loop: LoopResponse; forward: ForwardPath[] }): Float32Array[] {
  const transform = new Transform(FINE_SIZE);
  const { sampleRateHz } = loop;
  const bins = loop.paths.map((row, input) =>
    row.map((path) => loopBins(path, forward[input], sampleRateHz, transform)),
  );
  const edge = (point: number): number => Math.round((pointHz(point - 0.5) * transform.size) / sampleRateHz);
  return bins.map((row, lane) => {
    const gains = row[lane].re.map((_, k) => {
      if (bins.length === 1) return sizeAt(row[lane], k);
      // Gershgorin's bound: if every lane keeps this under 1, so does the whole.
      const across = Math.sqrt(sizeAt(bins[0][1], k) * sizeAt(bins[1][0], k));
      return Math.min(jointGain(bins, k), sizeAt(row[lane], k) + across);
    });
    return Float32Array.from({ length: POINTS }, (_, point) =>
      gainToDb(highestOf(gains, edge(point), Math.max(edge(point) + 1, edge(point + 1)))),
    );
  });
}

export const worstOf = (envelopes: Float32Array[]): Float32Array =>
  envelopes.reduce((worst, envelope) => worst.map((db, point) => Math.max(db, envelope[point])));

/** Each peak, as wide as it may wander. */
export const widened = (envelope: Float32Array, points: number): Float32Array =>
  envelope.map((_, point) => highestOf(envelope, point - points, point + points + 1));

export function withNotches(envelope: Float32Array, notches: NotchShape[], sampleRateHz: number): Float32Array {
  const gainDbAt = notchCurve(notches, sampleRateHz);
  return envelope.map((db, point) => db + gainDbAt(pointHz(point)));
}

/** How far the fader can rise, with these notches in each lane. */
export function marginOf(input: { loop: LoopResponse; forward: ForwardPath[]; notches: NotchShape[][] }): number {
  const { notches, loop } = input;
  const notched = loopEnvelopes(input).map((envelope, lane) => withNotches(envelope, notches[lane], loop.sampleRateHz));
  return -highestOf(worstOf(notched));
}
