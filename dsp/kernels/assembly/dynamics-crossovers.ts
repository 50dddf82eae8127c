// Fourth-order Linkwitz-Riley bands, peeled off from the bottom. The low side is a Butterworth low-pass twice, and the
// high side is the crossover's all-pass less the low side. `dither` is far below hearing, and keeps denormals away.
import {
  all,
  COEFFICIENT_BYTES,
  get,
  handOn,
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

/** One step of a state-variable filter. Gives its band-pass; its low-pass is `width * band + second state`. */
function bandPass(state: usize, input: v128, width: v128, solved: v128, working: v128): v128 {
  const first = get(state, 0);
  const second = get(state, 1);
  const rise = times(solved, minus(minus(input, second), times(plus(width, all(Mathf.SQRT2)), first)));
  const band = plus(first, rise);
  put(state, 0, plus(first, v128.and(plus(rise, rise), working)));
  put(state, 1, plus(second, v128.and(times(plus(width, width), band), working)));
  return band;
}

/** Without `sum`, fills `rows` with the bands. With it, weighs the bands by `rows` and adds them up there. */
function peel(
  coefficients: usize,
  state: usize,
  rest: usize,
  sum: usize,
  rows: usize,
  dither: usize,
  count: i32,
): void {
  const width = get(coefficients, Coefficient.Width);
  const top = get(coefficients, Coefficient.Top);
  const solved = times(width, loopGain(width));
  const damping = all(2 * Mathf.SQRT2);
  let high = all(0);
  let total = all(0);
  for (let step = 0; step < count + SKEW; step++) {
    const at = 4 * step;
    const row = rows + ROW_BYTES * step;
    const working = lanesAtWork(step, count);
    const noise = v128.load32_splat(dither + at);
    const input = plus(handOn(high, rest + at), noise);
    const onceBefore = get(state, 1);
    const twiceBefore = get(state, 3);
    const band = inline.always(bandPass(state, input, width, solved, working));
    const once = plus(times(width, band), onceBefore);
    const twice = plus(times(width, inline.always(bandPass(state + 32, once, width, solved, working))), twiceBefore);
    const low = plus(twice, v128.and(input, top));
    high = minus(minus(input, times(damping, band)), low);
    v128.store32_lane(rest + at - 4 * SKEW, high, 3);
    if (sum) {
      // The bands below take this crossover's all-pass together, so that phase costs one filter a band.
      const below = plus(handOn(total, sum + at), noise);
      const turned = minus(below, times(damping, inline.always(bandPass(state + 64, below, width, solved, working))));
      total = plus(turned, times(low, inline.always(loadSkewed(row))));
      v128.store32_lane(sum + at - 4 * SKEW, total, 3);
    } else {
      v128.store32_lane(row, low, 0);
      v128.store32_lane(row - ROW_BYTES + 4, low, 1);
      v128.store32_lane(row - 2 * ROW_BYTES + 8, low, 2);
      v128.store32_lane(row - 3 * ROW_BYTES + 12, low, 3);
    }
  }
}

/** Uses up `key`. */
export function analyseCrossovers(
  coefficients: usize,
  state: usize,
  groups: i32,
  key: usize,
  rows: usize,
  dither: usize,
  from: i32,
  count: i32,
): void {
  for (let group = 0; group < groups; group++) {
    const filters = state + group * STATE_BYTES + 16 * State.Analysis;
    peel(coefficients + group * COEFFICIENT_BYTES, filters, key, 0, rows + 16 * group, dither + 4 * from, count);
  }
}

export function applyCrossovers(
  coefficients: usize,
  state: usize,
  groups: i32,
  sound: usize,
  gains: usize,
  spare: usize,
  dither: usize,
  from: i32,
  count: i32,
): void {
  memory.fill(spare, 0, 4 * count);
  for (let group = 0; group < groups; group++) {
    const filters = state + group * STATE_BYTES + 16 * State.Sound;
    peel(coefficients + group * COEFFICIENT_BYTES, filters, sound, spare, gains + 16 * group, dither + 4 * from, count);
  }
  for (let at = 0; at < 4 * count; at += 16) v128.store(sound + at, zeroBelow(v128.load(spare + at), all(1e-11)));
}
