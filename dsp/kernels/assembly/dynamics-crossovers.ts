// Fourth-order Linkwitz-Riley bands, peeled off from the bottom. The low side is a Butterworth low-pass twice, and the
// high side is the crossover's all-pass less the low side. `dither` is far below hearing, and keeps denormals away.
import {
  all,
  COEFFICIENT_BYTES,
  get,
  handOn,
  hearsItself,
  lanesAtWork,
  loadSkewed,
  loopGain,
  minus,
  plus,
  put,
  ROW_BYTES,
  STATE_BYTES,
  times,
  zeroBelow,
} from './dynamics-lanes';
import { Coefficient, SKEW, State } from './dynamics-layout';

const DAMPING: f32 = Mathf.SQRT2;

/** Takes four bands off the bottom of `rest`, by two state-variable filters each. */
function peel(own: usize, filters: usize, rest: usize, bands: usize, dither: usize, count: i32): void {
  const width = get(own, Coefficient.Width);
  const solved = times(width, loopGain(width));
  const drag = times(solved, plus(width, all(DAMPING)));
  let band1 = get(filters, 0);
  let low1 = get(filters, 1);
  let band2 = get(filters, 2);
  let low2 = get(filters, 3);
  let high = all(0);
  let olderHigh = all(0);
  // 2 in the lanes at work, and 0 in the others.
  let two = all(0);
  for (let step = 0; step < count + SKEW; step++) {
    const at = 4 * step;
    const row = bands + ROW_BYTES * step;
    if (step <= SKEW || step >= count) two = v128.and(all(2), lanesAtWork(step, count));
    const input = plus(handOn(olderHigh, rest + at), v128.load32_splat(dither + at));
    const rise1 = minus(times(solved, minus(input, low1)), times(drag, band1));
    const band = plus(band1, rise1);
    const lift1 = times(width, band);
    const rise2 = minus(times(solved, plus(lift1, minus(low1, low2))), times(drag, band2));
    const lift2 = times(width, plus(band2, rise2));
    const low = plus(lift2, plus(low2, v128.and(input, get(own, Coefficient.Top))));
    band1 = plus(band1, times(two, rise1));
    low1 = plus(low1, times(two, lift1));
    band2 = plus(band2, times(two, rise2));
    low2 = plus(low2, times(two, lift2));
    olderHigh = high;
    high = minus(minus(input, times(all(2 * DAMPING), band)), low);
    v128.store32_lane(rest + at - 4 * SKEW, high, 3);
    v128.store32_lane(row, low, 0);
    v128.store32_lane(row - 2 * ROW_BYTES + 4, low, 1);
    v128.store32_lane(row - 4 * ROW_BYTES + 8, low, 2);
    v128.store32_lane(row - 6 * ROW_BYTES + 12, low, 3);
  }
  put(filters, 0, band1);
  put(filters, 1, low1);
  put(filters, 2, band2);
  put(filters, 3, low2);
}

/** Adds four bands to `sum`. The bands below take each crossover's all-pass together, so phase costs one filter a band. */
function gather(own: usize, filter: usize, sum: usize, bands: usize, dither: usize, count: i32): void {
  const width = get(own, Coefficient.Width);
  const solved = times(width, loopGain(width));
  const drag = times(solved, plus(width, all(DAMPING)));
  let band1 = get(filter, 0);
  let low1 = get(filter, 1);
  let total = all(0);
  let olderTotal = all(0);
  let two = all(0);
  let twoWidths = all(0);
  for (let step = 0; step < count + SKEW; step++) {
    const at = 4 * step;
    if (step <= SKEW || step >= count) {
      two = v128.and(all(2), lanesAtWork(step, count));
      twoWidths = times(two, width);
    }
    const below = handOn(olderTotal, sum + at);
    const rise = minus(times(solved, minus(plus(below, v128.load32_splat(dither + at)), low1)), times(drag, band1));
    const band = plus(band1, rise);
    band1 = plus(band1, times(two, rise));
    low1 = plus(low1, times(twoWidths, band));
    olderTotal = total;
    total = minus(plus(below, inline.always(loadSkewed(bands + ROW_BYTES * step))), times(all(2 * DAMPING), band));
    v128.store32_lane(sum + at - 4 * SKEW, total, 3);
  }
  put(filter, 0, band1);
  put(filter, 1, low1);
}

/** Uses up `key`. */
export function analyseCrossovers(
  coefficients: usize,
  state: usize,
  groups: i32,
  key: usize,
  bands: usize,
  dither: usize,
  from: i32,
  count: i32,
): void {
  for (let group = 0; group < groups; group++) {
    const filters = state + group * STATE_BYTES + 16 * State.Analysis;
    peel(coefficients + group * COEFFICIENT_BYTES, filters, key, bands + 16 * group, dither + 4 * from, count);
  }
}

/** `bands` are those of the key, which serve again if that is the sound itself. */
export function applyCrossovers(
  coefficients: usize,
  state: usize,
  groups: i32,
  sound: usize,
  bands: usize,
  gains: usize,
  spare: usize,
  dither: usize,
  from: i32,
  count: i32,
): void {
  memory.fill(spare, 0, 4 * count);
  for (let group = 0; group < groups; group++) {
    const own = coefficients + group * COEFFICIENT_BYTES;
    const filters = state + group * STATE_BYTES + 16 * State.Sound;
    if (!hearsItself(coefficients)) peel(own, filters, sound, bands + 16 * group, dither + 4 * from, count);
    for (let at: usize = 16 * group; at < ROW_BYTES * count; at += ROW_BYTES) {
      v128.store(bands + at, times(v128.load(bands + at), v128.load(gains + at)));
    }
    gather(own, filters + 64, spare, bands + 16 * group, dither + 4 * from, count);
  }
  for (let at = 0; at < 4 * count; at += 16) v128.store(sound + at, zeroBelow(v128.load(spare + at), all(1e-11)));
}
