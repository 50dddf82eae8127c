import { dbToPower } from '../math/units.ts';
import { highestOf, sumOf } from './statistics.ts';
import { hannWindow, powerOf, Transform } from './transform.ts';

export const RING_WINDOW = 16384;
const WINDOW = hannWindow(RING_WINDOW);
/** A tone's power lies in this many bins to either side, also while the frequency shift moves it. */
const TONE_REACH = 3;
const NOISE_REACH = 12;
const OVER_NOISE = dbToPower(14);
/** A tone that keeps this share of its power from one look to the next is ringing. */
const SUSTAINED = dbToPower(-2);
/** So much of a loud sound in one tone is a howl, and no voice or door. */
const TONAL_SHARE = 0.25;
const LEADING = dbToPower(-6);
const LOWEST_BIN = 8;

/** For each bin, the power of a tone that stands there. Quick enough for the control side. */
export function tonePowers(samples: Float32Array): Float32Array {
  const power = powerOf(new Transform(RING_WINDOW).forward(samples.subarray(-RING_WINDOW), WINDOW));
  return power.map((_, k) =>
    k < LOWEST_BIN ? 0 : sumOf(power, k - TONE_REACH, Math.min(power.length, k + TONE_REACH + 1)),
  );
}

/** The most that the room's own noise and hum put into each bin. */
export function noiseTonePowers(background: Float32Array): Float32Array {
  const power = tonePowers(background);
  return power.map((_, k) => highestOf(power, k - NOISE_REACH, k + NOISE_REACH + 1));
}

export const binHz = (bin: number, sampleRateHz: number): number => (bin * sampleRateHz) / RING_WINDOW;

/** The leading bins that stand over the noise, strongest first. `gain` is the power by which the box raises that noise. */
export function audibleBins(tones: Float32Array, noise: Float32Array, gain: number): number[] {
  const bins: number[] = [];
  const least = Math.max(1e-8, LEADING * highestOf(tones));
  for (let k = LOWEST_BIN; k < tones.length; k++) {
    if (tones[k] > Math.max(least, OVER_NOISE * gain * noise[k])) bins.push(k);
  }
  return bins.sort((a, b) => tones[b] - tones[a]);
}

/** The tone that stands highest over pink noise. The bass of a nudge, or of the room, may outweigh a young ring. */
export function leadingBin(tones: Float32Array): number {
  const overPink = tones.map((power, k) => power * k);
  return overPink.indexOf(highestOf(overPink));
}

export const isSustained = (earlier: Float32Array, later: Float32Array, bin: number): boolean =>
  later[bin] > SUSTAINED * highestOf(earlier, bin - TONE_REACH, bin + TONE_REACH + 1);

export const isTonal = (tones: Float32Array, bin: number): boolean =>
  tones[bin] * (2 * TONE_REACH + 1) > TONAL_SHARE * sumOf(tones);
