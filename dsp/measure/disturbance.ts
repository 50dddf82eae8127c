import { dbToPower } from '../math/units.ts';
import type { Sweep } from './signals.ts';
import { bandEdgeHz, bandPowers, FRAME, framesOf, HOP, smoothed, steadyReach } from './spectrogram.ts';
import { highestOf, quantileOf, sumOf } from './statistics.ts';

const OVER_NOISE = dbToPower(12);
/** Unexplained sound under this share of the mean return does no harm. */
const HARMLESS = dbToPower(-25);
/** A loudspeaker's harmonics may reach this share of the loudest return, up to this multiple of the frequency. */
const DISTORTION = dbToPower(-15);
const HIGHEST_HARMONIC = 12;
/** The sweep is heard this much after it is sent, at most. */
const LATEST_SECONDS = 0.25;
const HOLE_SAMPLES = 24;

/** Whether the room held another sound than the test signal's return and its own steady noise. */
export function wasDisturbed(explained: Float32Array, unexplained: Float32Array, sweep: Sweep | null): boolean {
  const returned = bandPowers(framesOf(explained));
  const levels = returned[0].map((_, t) => returned.reduce((sum, band) => sum + band[t], 0));
  const mean = sumOf(levels) / levels.length;
  const distortion = DISTORTION * highestOf(levels);
  const excess = new Float32Array(levels.length);
  for (const [band, rough] of bandPowers(framesOf(unexplained)).entries()) {
    const power = smoothed(rough, steadyReach(band));
    const noise =
      OVER_NOISE *
      quantileOf(
        power.map((value, t) => value + returned[band][t]),
        0.25,
      );
    for (let t = 0; t < power.length; t++) {
      const allowed = noise + (!sweep || mayDistort(sweep, band, t) ? distortion : 0);
      // What is absorbed by a response that is a little off must not count either.
      excess[t] += Math.max(0, power[t] - allowed - DISTORTION * returned[band][t]);
    }
  }
  return highestOf(excess) > HARMLESS * mean;
}

function mayDistort(sweep: Sweep, band: number, frame: number): boolean {
  const { sampleRateHz } = sweep;
  const soonestHz = sweep.frequencyHzAt(frame * HOP + 4 * FRAME);
  const latest = frame * HOP - LATEST_SECONDS * sampleRateHz;
  if (latest > sweep.length) return false;
  // Harmonics above half the sample rate fold back to anywhere, if something digital clips.
  const below = bandEdgeHz(band + 1, sampleRateHz) < 0.7 * sweep.frequencyHzAt(latest);
  const folded = 3 * soonestHz > sampleRateHz / 2;
  return folded || (!below && bandEdgeHz(band, sampleRateHz) < HIGHEST_HARMONIC * soonestHz);
}

/** An interface that runs dry fills in exact zeros, from one sample to the next. A gate closes gently. */
export function hasHole(heard: Float32Array, explained: Float32Array, audible: number): boolean {
  for (let i = 0, zeros = 0; i < heard.length; i++) {
    zeros = heard[i] === 0 ? zeros + 1 : 0;
    if (zeros !== HOLE_SAMPLES || i < 2 * HOLE_SAMPLES) continue;
    const sizeOf = (samples: Float32Array, from: number): number =>
      sumOf(samples.subarray(from, from + HOLE_SAMPLES).map(Math.abs)) / HOLE_SAMPLES;
    const start = i + 1 - HOLE_SAMPLES;
    if (sizeOf(explained, start) > audible && sizeOf(heard, start - HOLE_SAMPLES) > audible) return true;
  }
  return false;
}
