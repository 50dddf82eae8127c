// Signals and measurements for the tests of the dynamics. They share no code with what they test.
import { QUANTUM, type Stage } from '../stage.ts';

export const RATE = 48000;

/** A sine with its peak at `levelDbfs`, a whole number of quanta long. */
export function tone(frequencyHz: number, levelDbfs: number, seconds: number, rateHz = RATE): Float32Array {
  const samples = new Float32Array(QUANTUM * Math.ceil((seconds * rateHz) / QUANTUM));
  const amplitude = 10 ** (levelDbfs / 20);
  for (let i = 0; i < samples.length; i++) samples[i] = amplitude * Math.sin((2 * Math.PI * frequencyHz * i) / rateHz);
  return samples;
}

/** NaN if any sample is. */
export const peakOf = (samples: Float32Array): number => samples.reduce((peak, x) => Math.max(peak, Math.abs(x)), 0);

/** The peak of the third difference, in which a low tone is tiny and a step or a corner stands out. */
export const clickOf = (x: Float32Array): number =>
  peakOf(x.subarray(3).map((_, i) => x[i + 3] - 3 * x[i + 2] + 3 * x[i + 1] - x[i]));

export interface RunOptions {
  /** Samples in each call of `process`. */
  piece?: number;
  /** Called ahead of each quantum. */
  atQuantum?(quantum: number): unknown;
}

export function runStage(stage: Stage, input: Float32Array[], options: RunOptions = {}): Float32Array[] {
  const { piece = QUANTUM, atQuantum } = options;
  const output = input.map((samples) => samples.slice());
  for (let at = 0; at + QUANTUM <= output[0].length; at += QUANTUM) {
    atQuantum?.(at / QUANTUM);
    const lanes = output.map((samples) => samples.subarray(at, at + QUANTUM));
    for (let from = 0; from < QUANTUM; from += piece) stage.process(lanes, from, Math.min(QUANTUM, from + piece));
    stage.tick();
  }
  return output;
}
