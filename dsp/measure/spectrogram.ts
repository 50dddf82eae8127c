import type { Bins } from './transform.ts';
import { powerOf, Transform } from './transform.ts';

export const FRAME = 1024;
export const HOP = FRAME / 2;
/** Used on the way in and on the way out, it sums to one. */
const WINDOW = Float32Array.from({ length: FRAME }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / FRAME));

/** Thirds of an octave, but never fewer than two bins. */
export const BAND_EDGES = ((): number[] => {
  const edges = [0];
  for (let edge = 2; edge < FRAME / 2 / 1.1; edge = Math.max(edge + 2, Math.round(edge * 2 ** (1 / 3))))
    edges.push(edge);
  return [...edges, FRAME / 2 + 1];
})();
export const BAND_COUNT = BAND_EDGES.length - 1;

export const bandEdgeHz = (edge: number, sampleRateHz: number): number => (BAND_EDGES[edge] * sampleRateHz) / FRAME;

/** Frame `t` starts at sample `t * HOP`. */
export function framesOf(samples: Float32Array): Bins[] {
  const transform = new Transform(FRAME);
  return Array.from({ length: Math.max(0, Math.floor(samples.length / HOP) - 1) }, (_, t) =>
    transform.forward(samples.subarray(t * HOP, t * HOP + FRAME), WINDOW),
  );
}

/** `[band][frame]`, scaled so that a frame's bands sum to its mean power. */
export function bandPowers(frames: Bins[]): Float32Array[] {
  const bands = Array.from({ length: BAND_COUNT }, () => new Float32Array(frames.length));
  for (const [t, frame] of frames.entries()) {
    const power = powerOf(frame);
    for (let band = 0; band < BAND_COUNT; band++) {
      let sum = 0;
      for (let k = BAND_EDGES[band]; k < BAND_EDGES[band + 1]; k++) sum += power[k];
      bands[band][t] = (4 * sum) / (FRAME * FRAME);
    }
  }
  return bands;
}

/** The mean over `reach` frames to either side. */
export function smoothed(values: Float32Array, reach: number): Float32Array {
  return values.map((_, t) => {
    const from = Math.max(0, t - reach);
    const to = Math.min(values.length, t + reach + 1);
    let sum = 0;
    for (let at = from; at < to; at++) sum += values[at];
    return sum / (to - from);
  });
}

/** Frames to either side over which a band's power is steady enough to judge. */
export const steadyReach = (band: number): number => Math.ceil(10 / (BAND_EDGES[band + 1] - BAND_EDGES[band]));

/** Undoes `framesOf`, with each frame scaled by `gains[band][frame]`. It uses the frames up. */
export function samplesOf(frames: Bins[], gains: Float32Array[]): Float32Array {
  const transform = new Transform(FRAME);
  const samples = new Float32Array((frames.length + 1) * HOP);
  for (const [t, frame] of frames.entries()) {
    for (let band = 0; band < BAND_COUNT; band++) {
      for (let k = BAND_EDGES[band]; k < BAND_EDGES[band + 1]; k++) {
        frame.re[k] *= gains[band][t];
        frame.im[k] *= gains[band][t];
      }
    }
    const piece = transform.inverse(frame);
    for (let i = 0; i < FRAME; i++) samples[t * HOP + i] += piece[i] * WINDOW[i];
  }
  return samples;
}
