import type { FftKernel } from '../kernels/simd-fft.ts';

/**
 * `dsp/kernels/assembly/canceller-*.ts` says what each does. Arguments are byte addresses and counts: a fraction
 * travels in `factors`, since passing one would allocate.
 */
export interface CancellerKernel extends FftKernel {
  learn(partition: number, frame: number, lesson: number): void;
  predict(partition: number, frame: number, sum: number): void;
  learnAndPredict(partition: number, taught: number, lesson: number, frame: number, sum: number): void;

  envelop(sizes: number, partition: number, whole: number, factors: number): void;
  weighTrend(sums: number, partition: number, envelope: number, bins: number): void;
  weighMatch(sums: number, cross: number, partition: number, radians: number, bins: number): void;
  age(partition: number, sizes: number, factors: number, bins: number): void;
  settle(totals: number, partition: number, factors: number): void;

  multiply(product: number, a: number, b: number, count: number): void;
  addClipped(sum: number, samples: number, factors: number, count: number): void;
  addScaled(to: number, from: number, factors: number, count: number): void;
  convolve(output: number, input: number, taps: number, tapCount: number, count: number): void;
  interpolate(output: number, input: number, line: number, sincs: number, count: number): void;
  slide(output: number, input: number, line: number, sincs: number, taps: number, count: number): void;

  power(row: number, spectrum: number): void;
  weightedDot(result: number, a: number, b: number, weight: number): void;
  differentiate(slope: number, spectrum: number, radians: number): void;
  correlate(sum: number, a: number, b: number, weight: number, factors: number, bins: number): void;
  comb(result: number, spectrum: number, scratch: number, bins: number): void;
  novelty(state: number, spectrum: number): void;
  weighError(levels: number, error: number, novel: number, factors: number): void;
  makeLesson(lesson: number, error: number, weight: number, factors: number): void;
  dampingLog(spectrum: number, levels: number, loop: number, factors: number): void;
  exponentiate(spectrum: number): void;
}
