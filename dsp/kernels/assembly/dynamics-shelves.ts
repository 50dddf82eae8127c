// Each band is a Butterworth state-variable filter with a resonator in place of each integrator, which turns its
// low-pass into a fourth-order band-pass. The lowest and the top band have their resonators at 0 Hz, and are plain
// low-pass and high-pass. The structure takes new coefficients at every sample without a click.
import {
  all,
  COEFFICIENT_BYTES,
  get,
  handOn,
  hearsItself,
  lanesAtWork,
  least,
  loadSkewed,
  loopGain,
  minus,
  most,
  plus,
  put,
  ROW_BYTES,
  STATE_BYTES,
  times,
  zeroBelow,
} from './dynamics-lanes';
import { Coefficient, QUANTUM_SAMPLES, SKEW, State } from './dynamics-layout';

/** A cut widens as it deepens, to keep its edges at half its depth. Past this root of 20 dB, it only deepens. */
const WIDEST_ROOT: f32 = 0.316;
const SILENT_GAIN: f32 = 1e-9;

export function analyseShelves(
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
    const own = coefficients + group * COEFFICIENT_BYTES;
    const filter = state + group * STATE_BYTES + 16 * State.Analysis;
    const top = get(own, Coefficient.Top);
    const width = get(own, Coefficient.Width);
    const centre = get(own, Coefficient.Centre);
    const keep = f32x4.div(all(1), plus(all(1), times(centre, centre)));
    const pull = times(keep, centre);
    const turn = plus(centre, centre);
    const damping = plus(width, all(Mathf.SQRT2));
    const solved = loopGain(width);
    const toBand = times(width, solved);
    const toLow = times(width, toBand);
    let band1 = get(filter, 0);
    let band2 = get(filter, 1);
    let low1 = get(filter, 2);
    let low2 = get(filter, 3);
    for (let i = 0; i < count; i++) {
      const input = plus(v128.load32_splat(key + 4 * i), v128.load32_splat(dither + 4 * (from + i)));
      const freeBand = minus(times(keep, band1), times(pull, band2));
      const freeLow = minus(times(keep, low1), times(pull, low2));
      const drive = minus(minus(input, freeLow), times(damping, freeBand));
      const band = plus(times(toBand, drive), freeBand);
      const low = plus(times(toLow, drive), plus(times(width, freeBand), freeLow));
      band1 = minus(plus(band, band), band1);
      band2 = plus(band2, times(turn, band));
      low1 = minus(plus(low, low), low1);
      low2 = plus(low2, times(turn, low));
      v128.store(bands + 16 * group + ROW_BYTES * i, v128.bitselect(times(solved, drive), low, top));
    }
    put(filter, 0, band1);
    put(filter, 1, band2);
    put(filter, 2, low1);
    put(filter, 3, low2);
  }
}

/**
 * Finds for each row the gain that is given to the whole sound: the resting one, if there are bands on both sides of it.
 * Tells whether any band differs from another.
 */
function factorOut(coefficients: usize, groups: i32, gains: usize, common: usize, count: i32): bool {
  let uneven = all(0);
  const resting = get(coefficients, Coefficient.RestingGain);
  const used = get(coefficients + (groups - 1) * COEFFICIENT_BYTES, Coefficient.Used);
  for (let i = 0; i < count; i++) {
    const row = gains + ROW_BYTES * i;
    const last = row + 16 * (groups - 1);
    let lowest = v128.bitselect(v128.load(last), v128.load32_splat(row), used);
    let highest = lowest;
    for (let at = row; at < last; at += 16) {
      lowest = least(lowest, v128.load(at));
      highest = most(highest, v128.load(at));
    }
    const first = v128.load32_splat(row);
    const differing = v128.or(f32x4.ne(lowest, first), f32x4.ne(highest, first));
    v128.store32_lane(common + 4 * i, first, 0);
    if (!v128.any_true(differing)) continue;
    uneven = differing;
    lowest = least(lowest, v128.shuffle<f32>(lowest, lowest, 2, 3, 0, 1));
    lowest = least(lowest, v128.shuffle<f32>(lowest, lowest, 1, 0, 3, 2));
    highest = most(highest, v128.shuffle<f32>(highest, highest, 2, 3, 0, 1));
    highest = most(highest, v128.shuffle<f32>(highest, highest, 1, 0, 3, 2));
    v128.store32_lane(common + 4 * i, least(highest, most(lowest, resting)), 0);
  }
  return v128.any_true(uneven);
}

function shelve(own: usize, filter: usize, sound: usize, gains: usize, common: usize, dither: usize, count: i32): void {
  const top = get(own, Coefficient.Top);
  const centre = get(own, Coefficient.Centre);
  const keep = f32x4.div(all(1), plus(all(1), times(centre, centre)));
  const pull = times(keep, centre);
  const turn = plus(centre, centre);
  let output = all(0);
  let olderOutput = all(0);
  let working = all(0);
  for (let step = 0; step < count + SKEW; step++) {
    const at = 4 * step;
    if (step <= SKEW || step >= count) working = lanesAtWork(step, count);
    const whole = v128.shuffle<f32>(v128.load(common + at - 12), v128.load(common + at - 28), 3, 1, 7, 5);
    const wanted = most(inline.always(loadSkewed(gains + ROW_BYTES * step)), all(SILENT_GAIN));
    const given = most(whole, all(SILENT_GAIN));
    const gain = v128.bitselect(f32x4.div(wanted, given), all(1), get(own, Coefficient.Used));
    const root = f32x4.sqrt(gain);
    const narrowing = f32x4.sqrt(most(root, all(WIDEST_ROOT)));
    const width = times(get(own, Coefficient.Width), v128.bitselect(narrowing, f32x4.div(all(1), narrowing), top));

    const input = handOn(olderOutput, sound + at);
    olderOutput = output;
    const band1 = get(filter, 0);
    const band2 = get(filter, 1);
    const low1 = get(filter, 2);
    const low2 = get(filter, 3);
    const freeBand = minus(times(keep, band1), times(pull, band2));
    const freeLow = minus(times(keep, low1), times(pull, low2));
    const fed = minus(plus(input, v128.load32_splat(dither + at)), freeLow);
    const high = times(inline.always(loopGain(width)), minus(fed, times(plus(width, all(Mathf.SQRT2)), freeBand)));
    const band = plus(times(width, high), freeBand);
    const low = plus(times(width, band), freeLow);
    put(filter, 0, v128.bitselect(minus(plus(band, band), band1), band1, working));
    put(filter, 1, plus(band2, v128.and(times(turn, band), working)));
    put(filter, 2, v128.bitselect(minus(plus(low, low), low1), low1, working));
    put(filter, 3, plus(low2, v128.and(times(turn, low), working)));
    const edges = times(times(all(Mathf.SQRT2), minus(root, all(1))), band);
    output = plus(plus(input, edges), times(minus(gain, all(1)), v128.bitselect(high, low, top)));
    v128.store32_lane(sound + at - 4 * SKEW, output, 3);
  }
}

export function applyShelves(
  coefficients: usize,
  state: usize,
  groups: i32,
  sound: usize,
  _bands: usize,
  gains: usize,
  spare: usize,
  dither: usize,
  from: i32,
  count: i32,
): void {
  const uneven = factorOut(coefficients, groups, gains, spare, count);
  // Through a quantum of even gains the shelves are a wire, and hear just what the detector's filters hear. Taking over
  // the state of those at its end saves running them, and does not depend on how the quantum was cut.
  const evenAt = state + 16 * State.EvenSamples;
  const evenSamples = uneven ? 0 : (from > 0 ? load<i32>(evenAt) : 0) + count;
  store<i32>(evenAt, evenSamples);
  const idle = evenSamples === QUANTUM_SAMPLES && hearsItself(coefficients);
  for (let group = 0; group < groups; group++) {
    const held = state + group * STATE_BYTES;
    const own = coefficients + group * COEFFICIENT_BYTES;
    if (idle) for (let i = 0; i < 4; i++) put(held, State.Sound + i, get(held, State.Analysis + i));
    else shelve(own, held + 16 * State.Sound, sound, gains + 16 * group, spare, dither + 4 * from, count);
  }
  for (let at = 0; at < 4 * count; at += 16) {
    v128.store(sound + at, zeroBelow(times(v128.load(sound + at), v128.load(spare + at)), all(1e-11)));
  }
}
