// The canceller's loops over samples.
import { at, minus, plus, put, reversed, times, total } from './vector';

export function multiply(product: usize, a: usize, b: usize, count: i32): void {
  for (let i: usize = 0; i < <usize>count * 4; i += 16) put(product + i, times(at(a + i), at(b + i)));
}

/** to += factors[0] · from */
export function addScaled(to: usize, from: usize, factors: usize, count: i32): void {
  const factor = v128.load32_splat(factors);
  for (let i: usize = 0; i < <usize>count * 4; i += 16) put(to + i, plus(at(to + i), times(factor, at(from + i))));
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

/** `interpolate` for a stride of 1, a start of line[0] and a multiple of 16 outputs. `taps` is scratch. */
export function slide(output: usize, input: usize, line: usize, sincs: usize, taps: usize, count: i32): void {
  const whole = Math.floor(load<f64>(line));
  const phase = (load<f64>(line) - whole) * SINC_PHASES;
  const row = sincs + <usize>(<i32>phase * SINC_TAPS * 4);
  const share = f32x4.splat(<f32>(phase - Math.floor(phase)));
  for (let j: usize = 0; j < <usize>SINC_TAPS * 4; j += 16) {
    const below = at(row + j);
    const sinc = plus(below, times(share, minus(v128.load(row + j, SINC_TAPS * 4), below)));
    put(taps + <usize>(SINC_TAPS * 4 - 16) - j, reversed(sinc));
  }
  convolve(output, input + <usize>((<i32>whole + SINC_TAPS / 2) * 4), taps, SINC_TAPS, count);
}

/** sum = factors[0] · sum + factors[1] · samples, with what is added kept within ± factors[2]. */
export function addClipped(sum: usize, samples: usize, factors: usize, count: i32): void {
  const most = v128.load32_splat(factors, 8);
  for (let i: usize = 0; i < <usize>count * 4; i += 16) {
    const added = f32x4.pmax(f32x4.neg(most), f32x4.pmin(most, times(v128.load32_splat(factors, 4), at(samples + i))));
    put(sum + i, plus(times(v128.load32_splat(factors), at(sum + i)), plus(added, f32x4.splat(1e-12))));
  }
}
