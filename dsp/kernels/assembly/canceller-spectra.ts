// The canceller's loops over one spectrum, which run once in a block.
import { ROW, SPECTRUM_BYTES } from './canceller-layout';
import { at, minus, plus, productDifference, productSum, put, times, total } from './vector';

const SENT_FLOOR: f32 = 1e-18;
const HEARD_FLOOR: f32 = 1e-14;

function powerAt(spectrum: usize): v128 {
  const re = at(spectrum);
  const im = at(spectrum + ROW);
  return productSum(re, re, im, im);
}

/** The sum of each bin and its two neighbours. */
function threeAt(row: usize): v128 {
  return plus(at(row), plus(at(row - 4), at(row + 4)));
}

/** Never quite zero, to stay clear of the denormals. */
export function power(row: usize, spectrum: usize): void {
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16)
    put(row + i, plus(powerAt(spectrum + i), f32x4.splat(SENT_FLOOR)));
}

/** result[0] = Σ weight · Re(conj(a) · b), over the bins of two spectra. */
export function weightedDot(result: usize, a: usize, b: usize, weight: usize): void {
  let sum = f32x4.splat(0);
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16) {
    const product = productSum(at(a + i), at(b + i), v128.load(a + i, ROW), v128.load(b + i, ROW));
    sum = plus(sum, times(product, at(weight + i)));
  }
  store<f32>(result, total(sum));
}

/** What a delay of one sample adds to a spectrum, to first order. */
export function differentiate(slope: usize, spectrum: usize, radians: usize): void {
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16) {
    put(slope + i, times(at(radians + i), at(spectrum + ROW + i)));
    put(slope + ROW + i, f32x4.neg(times(at(radians + i), at(spectrum + i))));
  }
}

/** sum = factors[0] · sum + weight · the phase alone of conj(a) · b. */
export function correlate(sum: usize, a: usize, b: usize, weight: usize, factors: usize, bins: i32): void {
  const kept = v128.load32_splat(factors);
  const tiny = f32x4.splat(SENT_FLOOR);
  for (let i: usize = 0; i < <usize>bins * 4; i += 16) {
    const size = times(f32x4.sqrt(plus(powerAt(a + i), tiny)), f32x4.sqrt(plus(powerAt(b + i), tiny)));
    const scale = f32x4.div(at(weight + i), size);
    const re = times(scale, productSum(at(a + i), at(b + i), at(a + ROW + i), at(b + ROW + i)));
    const im = times(scale, productDifference(at(a + i), at(b + ROW + i), at(a + ROW + i), at(b + i)));
    put(sum + i, plus(times(kept, at(sum + i)), plus(re, tiny)));
    put(sum + ROW + i, plus(times(kept, at(sum + ROW + i)), plus(im, tiny)));
  }
}

/**
 * How much of each bin could not be foreseen from the two spectra before: 1 for noise, and down to 0.01 for a
 * held note. `state` has that row, the last spectrum, the one foreseen, and two running sums.
 */
export function novelty(state: usize, spectrum: usize): void {
  const tiny = f32x4.splat(SENT_FLOOR);
  const kept = f32x4.splat(0.6);
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16) {
    const last = state + ROW + i;
    const foreseen = state + 3 * ROW + i;
    const sums = state + 5 * ROW + i;
    const re = at(spectrum + i);
    const im = at(spectrum + ROW + i);
    const now = plus(productSum(re, re, im, im), tiny);
    const offRe = minus(re, at(foreseen));
    const offIm = minus(im, at(foreseen + ROW));
    const missed = plus(times(kept, at(sums)), plus(productSum(offRe, offRe, offIm, offIm), tiny));
    const all = plus(times(kept, at(sums + ROW)), plus(now, powerAt(foreseen)));
    const share = f32x4.pmin(f32x4.splat(1), times(f32x4.splat(1.3), f32x4.div(missed, all)));
    put(state + i, f32x4.pmax(share, f32x4.splat(0.01)));
    put(sums, missed);
    put(sums + ROW, all);
    const scale = f32x4.div(f32x4.splat(1), times(f32x4.sqrt(now), f32x4.sqrt(plus(powerAt(last), tiny))));
    const turnRe = times(scale, productSum(at(last), re, at(last + ROW), im));
    const turnIm = times(scale, productDifference(at(last), im, at(last + ROW), re));
    put(foreseen, productDifference(re, turnRe, im, turnIm));
    put(foreseen + ROW, productSum(re, turnIm, im, turnRe));
    put(last, re);
    put(last + ROW, im);
  }
}

/** Fills all of `levels` but the residue. `factors` has a temper's credit and leniency. */
export function weighError(levels: usize, error: usize, novel: usize, factors: usize): void {
  const half = f32x4.splat(0.5);
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16) {
    const now = plus(powerAt(error + i), f32x4.splat(HEARD_FLOOR));
    put(levels + i, times(half, plus(at(levels + i), now)));
    put(levels + ROW + i, f32x4.pmax(now, times(half, plus(at(levels + ROW + i), now))));
  }
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16) {
    const own = at(levels + i);
    const noise = f32x4.pmax(own, times(f32x4.splat(0.25), plus(own, threeAt(levels + i))));
    const residue = times(f32x4.splat(1.5), at(levels + 2 * ROW + i));
    const news = times(at(novel + i), f32x4.pmax(at(novel + i), v128.load32_splat(factors, 4)));
    const doubted = f32x4.div(noise, times(v128.load32_splat(factors), news));
    put(levels + 3 * ROW + i, f32x4.div(f32x4.splat(1), plus(doubted, residue)));
    put(levels + 4 * ROW + i, f32x4.div(news, plus(noise, residue)));
  }
}

/** The error, weighted, for a path with the gain factors[0]. */
export function makeLesson(lesson: usize, error: usize, weight: usize, factors: usize): void {
  const gain = v128.load32_splat(factors);
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16) {
    const share = times(gain, at(weight + i));
    put(lesson + i, times(share, at(error + i)));
    put(lesson + ROW + i, times(share, at(error + ROW + i)));
    put(lesson + 2 * ROW + i, times(share, gain));
  }
}

/**
 * The logarithm of the gain that keeps the performer and drops the expected residue. The power gain stays above
 * factors[0] / `loop`, which is enough to keep that loop stable.
 */
export function dampingLog(spectrum: usize, levels: usize, loop: usize, factors: usize): void {
  const one = f32x4.splat(1);
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16) {
    const share = f32x4.div(threeAt(levels + 2 * ROW + i), threeAt(levels + ROW + i));
    const floor = f32x4.div(v128.load32_splat(factors), plus(at(loop + i), f32x4.splat(1e-9)));
    const gain = f32x4.pmin(one, f32x4.pmax(floor, minus(one, share)));
    // ln x is about 2n · (r − 1) / (r + 1), where r is the nth root of x.
    const root = f32x4.sqrt(f32x4.sqrt(f32x4.sqrt(gain)));
    put(spectrum + i, times(f32x4.splat(8), f32x4.div(minus(root, one), plus(root, one))));
    put(spectrum + ROW + i, f32x4.splat(0));
  }
}

/** e to the power of each bin: a short series for a 32nd of it, squared five times. */
export function exponentiate(spectrum: usize): void {
  const half = f32x4.splat(0.5);
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16) {
    const x = times(at(spectrum + i), f32x4.splat(1 / 32));
    const y = times(at(spectrum + ROW + i), f32x4.splat(1 / 32));
    let re = plus(plus(f32x4.splat(1), x), times(half, productDifference(x, x, y, y)));
    let im = plus(y, times(x, y));
    for (let n = 0; n < 5; n++) {
      const product = times(re, im);
      re = productDifference(re, re, im, im);
      im = plus(product, product);
    }
    put(spectrum + i, re);
    put(spectrum + ROW + i, im);
  }
}

/** Each bin's power over that of its neighbourhood, as a spectrum. `scratch` is a row. */
export function comb(result: usize, spectrum: usize, scratch: usize, bins: i32): void {
  power(scratch, spectrum);
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16) {
    const bin = scratch + i;
    const around = plus(threeAt(bin), plus(threeAt(bin - 12), threeAt(bin + 12)));
    const ripple = minus(f32x4.div(times(f32x4.splat(9), at(bin)), around), f32x4.splat(1));
    put(result + i, i < <usize>bins * 4 ? ripple : f32x4.splat(0));
    put(result + ROW + i, f32x4.splat(0));
  }
}
