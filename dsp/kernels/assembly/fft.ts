// Real FFT of 32 points or more: a Stockham radix-4 transform of half the size, on separate real and imaginary arrays.
// A plan holds the size, the twiddles and two work areas. Spectra have size / 2 + 1 bins.
import { at, minus, plus, productDifference, productSum, put, reversed, times } from './vector';

const HEADER: usize = 16;
/** Keeps the work arrays from falling on the same cache sets. */
const PAD: usize = 80;

export function fftPlanBytes(size: i32): i32 {
  return <i32>(HEADER + 4 * PAD) + 14 * size;
}

function halfBytes(plan: usize): usize {
  return <usize>load<i32>(plan) * 2;
}

function splitTwiddles(plan: usize): usize {
  return plan + HEADER + 2 * halfBytes(plan);
}

function workArray(plan: usize, index: usize): usize {
  return plan + HEADER + 3 * halfBytes(plan) + index * (halfBytes(plan) + PAD);
}

export function planFft(plan: usize, size: i32): void {
  store<i32>(plan, size);
  let table = plan + HEADER;
  for (let length = size / 2; length >= 8; length /= 4) {
    // The first pass reads four twiddles at once, the others one.
    const width = length === size / 2 ? 4 : 1;
    for (let p = 0; p < length / 4; p++) {
      for (let power = 1; power <= 3; power++) {
        const angle = (-2 * Math.PI * p * power) / length;
        const place = table + 4 * ((p / width) * 6 * width + (power - 1) * 2 * width + (p % width));
        store<f32>(place, <f32>Math.cos(angle));
        store<f32>(place + 4 * width, <f32>Math.sin(angle));
      }
    }
    table += 6 * length;
  }
  for (let k = 0; k < size / 4; k++) {
    store<f32>(splitTwiddles(plan) + 4 * k, <f32>Math.cos((2 * Math.PI * k) / size));
    store<f32>(splitTwiddles(plan) + size + 4 * k, <f32>Math.sin((2 * Math.PI * k) / size));
  }
}

function putTransposed(to: usize, a: v128, b: v128, c: v128, d: v128): void {
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(to, v128.shuffle<f64>(abLow, cdLow, 0, 2));
  v128.store(to, v128.shuffle<f64>(abLow, cdLow, 1, 3), 16);
  v128.store(to, v128.shuffle<f64>(abHigh, cdHigh, 0, 2), 32);
  v128.store(to, v128.shuffle<f64>(abHigh, cdHigh, 1, 3), 48);
}

function firstPass(from: usize, to: usize, im: usize, quarter: usize, table: usize): void {
  for (let i: usize = 0; i < quarter; i += 16, table += 96) {
    const a = from + i;
    const b = a + quarter;
    const c = b + quarter;
    const d = c + quarter;
    const sumRe = plus(at(a), at(c));
    const sumIm = plus(at(a + im), at(c + im));
    const gapRe = minus(at(a), at(c));
    const gapIm = minus(at(a + im), at(c + im));
    const oddSumRe = plus(at(b), at(d));
    const oddSumIm = plus(at(b + im), at(d + im));
    const oddGapRe = minus(at(b), at(d));
    const oddGapIm = minus(at(b + im), at(d + im));
    const re1 = plus(gapRe, oddGapIm);
    const im1 = minus(gapIm, oddGapRe);
    const re2 = minus(sumRe, oddSumRe);
    const im2 = minus(sumIm, oddSumIm);
    const re3 = minus(gapRe, oddGapIm);
    const im3 = plus(gapIm, oddGapRe);
    const cos1 = v128.load(table);
    const sin1 = v128.load(table, 16);
    const cos2 = v128.load(table, 32);
    const sin2 = v128.load(table, 48);
    const cos3 = v128.load(table, 64);
    const sin3 = v128.load(table, 80);
    inline.always(
      putTransposed(
        to + 4 * i,
        plus(sumRe, oddSumRe),
        productDifference(re1, cos1, im1, sin1),
        productDifference(re2, cos2, im2, sin2),
        productDifference(re3, cos3, im3, sin3),
      ),
    );
    inline.always(
      putTransposed(
        to + im + 4 * i,
        plus(sumIm, oddSumIm),
        productSum(re1, sin1, im1, cos1),
        productSum(re2, sin2, im2, cos2),
        productSum(re3, sin3, im3, cos3),
      ),
    );
  }
}

function middlePass(from: usize, to: usize, im: usize, quarter: usize, stride: usize, table: usize): void {
  for (let group: usize = 0; group < quarter; group += stride, table += 24) {
    const cos1 = v128.load32_splat(table);
    const sin1 = v128.load32_splat(table, 4);
    const cos2 = v128.load32_splat(table, 8);
    const sin2 = v128.load32_splat(table, 12);
    const cos3 = v128.load32_splat(table, 16);
    const sin3 = v128.load32_splat(table, 20);
    for (let i: usize = 0; i < stride; i += 16) {
      const a = from + group + i;
      const b = a + quarter;
      const c = b + quarter;
      const d = c + quarter;
      const sumRe = plus(at(a), at(c));
      const sumIm = plus(at(a + im), at(c + im));
      const gapRe = minus(at(a), at(c));
      const gapIm = minus(at(a + im), at(c + im));
      const oddSumRe = plus(at(b), at(d));
      const oddSumIm = plus(at(b + im), at(d + im));
      const oddGapRe = minus(at(b), at(d));
      const oddGapIm = minus(at(b + im), at(d + im));
      let out = to + 4 * group + i;
      put(out, plus(sumRe, oddSumRe));
      put(out + im, plus(sumIm, oddSumIm));
      out += stride;
      const re1 = plus(gapRe, oddGapIm);
      const im1 = minus(gapIm, oddGapRe);
      put(out, productDifference(re1, cos1, im1, sin1));
      put(out + im, productSum(re1, sin1, im1, cos1));
      out += stride;
      const re2 = minus(sumRe, oddSumRe);
      const im2 = minus(sumIm, oddSumIm);
      put(out, productDifference(re2, cos2, im2, sin2));
      put(out + im, productSum(re2, sin2, im2, cos2));
      out += stride;
      const re3 = minus(gapRe, oddGapIm);
      const im3 = plus(gapIm, oddGapRe);
      put(out, productDifference(re3, cos3, im3, sin3));
      put(out + im, productSum(re3, sin3, im3, cos3));
    }
  }
}

function lastPassOfFour(from: usize, to: usize, im: usize, quarter: usize): void {
  for (let i: usize = 0; i < quarter; i += 16) {
    const a = from + i;
    const b = a + quarter;
    const c = b + quarter;
    const d = c + quarter;
    const sumRe = plus(at(a), at(c));
    const sumIm = plus(at(a + im), at(c + im));
    const gapRe = minus(at(a), at(c));
    const gapIm = minus(at(a + im), at(c + im));
    const oddSumRe = plus(at(b), at(d));
    const oddSumIm = plus(at(b + im), at(d + im));
    const oddGapRe = minus(at(b), at(d));
    const oddGapIm = minus(at(b + im), at(d + im));
    const out = to + i;
    put(out, plus(sumRe, oddSumRe));
    put(out + im, plus(sumIm, oddSumIm));
    put(out + quarter, plus(gapRe, oddGapIm));
    put(out + quarter + im, minus(gapIm, oddGapRe));
    put(out + 2 * quarter, minus(sumRe, oddSumRe));
    put(out + 2 * quarter + im, minus(sumIm, oddSumIm));
    put(out + 3 * quarter, minus(gapRe, oddGapIm));
    put(out + 3 * quarter + im, plus(gapIm, oddGapRe));
  }
}

function lastPassOfTwo(from: usize, to: usize, half: usize): void {
  for (let i: usize = 0; i < half; i += 16) {
    const a = at(from + i);
    const b = at(from + half + i);
    put(to + i, plus(a, b));
    put(to + half + i, minus(a, b));
  }
}

/** Transforms the first work area, and tells in which the result is. */
function transform(plan: usize): usize {
  const bytes = halfBytes(plan);
  const im = bytes + PAD;
  let from = workArray(plan, 2);
  let to = workArray(plan, 0);
  let table = plan + HEADER;
  firstPass(to, from, im, bytes / 4, table);
  table += (3 * bytes) / 2;
  let stride: usize = 16;
  for (; stride * 4 < bytes; stride *= 4) {
    middlePass(from, to, im, bytes / 4, stride, table);
    table += (6 * bytes) / stride;
    const filled = to;
    to = from;
    from = filled;
  }
  if (stride * 4 === bytes) lastPassOfFour(from, to, im, stride);
  else {
    lastPassOfTwo(from, to, stride);
    lastPassOfTwo(from + im, to + im, stride);
  }
  return to;
}

/** Unscaled. Leaves `samples` as they are. */
export function forwardFft(plan: usize, samples: usize, re: usize, im: usize): void {
  const bytes = halfBytes(plan);
  const evens = workArray(plan, 0);
  const odds = workArray(plan, 1);
  for (let i: usize = 0; i < bytes; i += 16) {
    const low = at(samples + 2 * i);
    const high = at(samples + 2 * i + 16);
    put(evens + i, v128.shuffle<f32>(low, high, 0, 2, 4, 6));
    put(odds + i, v128.shuffle<f32>(low, high, 1, 3, 5, 7));
  }
  const zRe = transform(plan);
  const zIm = zRe + bytes + PAD;
  store<f32>(zRe + bytes, load<f32>(zRe));
  store<f32>(zIm + bytes, load<f32>(zIm));
  const cos = splitTwiddles(plan);
  const sin = cos + bytes / 2;
  const half = f32x4.splat(0.5);
  for (let i: usize = 0; i < bytes / 2; i += 16) {
    const mirror = bytes - i - 12;
    const mirrorRe = reversed(at(zRe + mirror));
    const mirrorIm = reversed(at(zIm + mirror));
    const evenRe = plus(at(zRe + i), mirrorRe);
    const evenIm = minus(at(zIm + i), mirrorIm);
    const oddRe = plus(at(zIm + i), mirrorIm);
    const oddIm = minus(mirrorRe, at(zRe + i));
    const turnedRe = productSum(oddRe, at(cos + i), oddIm, at(sin + i));
    const turnedIm = productDifference(oddIm, at(cos + i), oddRe, at(sin + i));
    put(re + i, times(half, plus(evenRe, turnedRe)));
    put(im + i, times(half, plus(evenIm, turnedIm)));
    put(re + mirror, reversed(times(half, minus(evenRe, turnedRe))));
    put(im + mirror, reversed(times(half, minus(turnedIm, evenIm))));
  }
  store<f32>(re + bytes / 2, load<f32>(zRe + bytes / 2));
  store<f32>(im + bytes / 2, -load<f32>(zIm + bytes / 2));
}

/** Undoes `forwardFft`. Leaves the spectrum as it is. The imaginary parts of the first and last bin must be zero. */
export function inverseFft(plan: usize, re: usize, im: usize, samples: usize): void {
  const bytes = halfBytes(plan);
  // With real and imaginary parts swapped, the forward transform is the inverse.
  const zIm = workArray(plan, 0);
  const zRe = workArray(plan, 1);
  const cos = splitTwiddles(plan);
  const sin = cos + bytes / 2;
  for (let i: usize = 0; i < bytes / 2; i += 16) {
    const mirror = bytes - i - 12;
    const mirrorRe = reversed(at(re + mirror));
    const mirrorIm = reversed(at(im + mirror));
    const evenRe = plus(at(re + i), mirrorRe);
    const evenIm = minus(at(im + i), mirrorIm);
    const turnedRe = minus(at(re + i), mirrorRe);
    const turnedIm = plus(at(im + i), mirrorIm);
    const oddRe = productDifference(turnedRe, at(cos + i), turnedIm, at(sin + i));
    const oddIm = productSum(turnedIm, at(cos + i), turnedRe, at(sin + i));
    put(zRe + i, minus(evenRe, oddIm));
    put(zIm + i, plus(evenIm, oddRe));
    put(zRe + mirror, reversed(plus(evenRe, oddIm)));
    put(zIm + mirror, reversed(minus(oddRe, evenIm)));
  }
  store<f32>(zRe + bytes / 2, 2 * load<f32>(re + bytes / 2));
  store<f32>(zIm + bytes / 2, -2 * load<f32>(im + bytes / 2));
  const odds = transform(plan);
  const evens = odds + bytes + PAD;
  const scale = f32x4.splat(<f32>1 / <f32>load<i32>(plan));
  for (let i: usize = 0; i < bytes; i += 16) {
    const even = times(scale, at(evens + i));
    const odd = times(scale, at(odds + i));
    put(samples + 2 * i, v128.shuffle<f32>(even, odd, 0, 4, 1, 5));
    put(samples + 2 * i + 16, v128.shuffle<f32>(even, odd, 2, 6, 3, 7));
  }
}
