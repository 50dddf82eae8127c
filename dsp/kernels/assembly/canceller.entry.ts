// The canceller's hot loops. `dsp/canceller/layout.ts` says what the rows of each table are.
import { at, minus, plus, productDifference, productSum, put, times, total } from './vector';

export { fftPlanBytes, forwardFft, inverseFft, planFft } from './fft';

/** Bytes from one row of a table to the next. */
const ROW: usize = 2112;
const ALL_BINS: usize = 2048;

/** response += variance · conj(frame) · surprise; information += power · weight. */
export function learn(partition: usize, frame: usize, lesson: usize, bins: i32): void {
  for (let i: usize = 0; i < <usize>bins * 4; i += 16) {
    const to = partition + i;
    const frameRe = v128.load(frame + i, 2 * ROW);
    const frameIm = v128.load(frame + i, 3 * ROW);
    const surpriseRe = v128.load(lesson + i);
    const surpriseIm = v128.load(lesson + i, ROW);
    const variance = v128.load(to, 2 * ROW);
    const stepRe = times(variance, productSum(frameRe, surpriseRe, frameIm, surpriseIm));
    const stepIm = times(variance, productDifference(frameRe, surpriseIm, frameIm, surpriseRe));
    const information = times(v128.load(frame + i, 4 * ROW), v128.load(lesson + i, 2 * ROW));
    v128.store(to, plus(v128.load(to), stepRe));
    v128.store(to, plus(v128.load(to, ROW), stepIm), ROW);
    v128.store(to, plus(v128.load(to, 3 * ROW), information), 3 * ROW);
  }
}

/** prediction += response · frame; its variance += variance · power. */
export function predict(partition: usize, frame: usize, sum: usize, bins: i32): void {
  for (let i: usize = 0; i < <usize>bins * 4; i += 16) {
    const to = sum + i;
    const re = v128.load(partition + i);
    const im = v128.load(partition + i, ROW);
    const frameRe = v128.load(frame + i);
    const frameIm = v128.load(frame + i, ROW);
    const variance = times(v128.load(partition + i, 2 * ROW), v128.load(frame + i, 4 * ROW));
    v128.store(to, plus(v128.load(to), productDifference(re, frameRe, im, frameIm)));
    v128.store(to, plus(v128.load(to, ROW), productSum(re, frameIm, im, frameRe)), ROW);
    v128.store(to, plus(v128.load(to, 2 * ROW), variance), 2 * ROW);
  }
}

export function multiply(product: usize, a: usize, b: usize, count: i32): void {
  for (let i: usize = 0; i < <usize>count * 4; i += 16) put(product + i, times(at(a + i), at(b + i)));
}

/** result[0] = Σ weight · Re(conj(a) · b), over the bins of two spectra. */
export function weightedDot(result: usize, a: usize, b: usize, weight: usize): void {
  let sum = f32x4.splat(0);
  for (let i: usize = 0; i < ALL_BINS; i += 16) {
    const product = productSum(at(a + i), at(b + i), v128.load(a + i, ROW), v128.load(b + i, ROW));
    sum = plus(sum, times(product, at(weight + i)));
  }
  store<f32>(result, total(sum));
}

/** output[n] = Σ taps[j] · input[n − j], for a multiple of 16 outputs. */
export function convolve(output: usize, input: usize, taps: usize, tapCount: i32, count: i32): void {
  for (let i: usize = 0; i < <usize>count * 4; i += 64) {
    let first = f32x4.splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    for (let j: usize = 0; j < <usize>tapCount * 4; j += 4) {
      const tap = v128.load32_splat(taps + j);
      const from = input + i - j;
      first = plus(first, times(tap, v128.load(from)));
      second = plus(second, times(tap, v128.load(from, 16)));
      third = plus(third, times(tap, v128.load(from, 32)));
      fourth = plus(fourth, times(tap, v128.load(from, 48)));
    }
    v128.store(output + i, first);
    v128.store(output + i, second, 16);
    v128.store(output + i, third, 32);
    v128.store(output + i, fourth, 48);
  }
}

const SINC_TAPS = 24;
const SINC_PHASES = 64;

/** output[n] = input at line[0] + n · line[1], through a table of windowed sincs. `line` holds two doubles. */
export function interpolate(output: usize, input: usize, line: usize, sincs: usize, count: i32): void {
  for (let n = 0; n < count; n++) {
    const place = load<f64>(line) + load<f64>(line, 8) * n;
    const whole = Math.floor(place);
    const phase = (place - whole) * SINC_PHASES;
    const row = sincs + <usize>(<i32>phase * SINC_TAPS * 4);
    const share = f32x4.splat(<f32>(phase - Math.floor(phase)));
    const from = input + <usize>((<i32>whole - SINC_TAPS / 2 + 1) * 4);
    let sum = f32x4.splat(0);
    for (let j: usize = 0; j < <usize>SINC_TAPS * 4; j += 16) {
      const below = at(row + j);
      sum = plus(sum, times(at(from + j), plus(below, times(share, minus(v128.load(row + j, SINC_TAPS * 4), below)))));
    }
    store<f32>(output + <usize>n * 4, total(sum));
  }
}
