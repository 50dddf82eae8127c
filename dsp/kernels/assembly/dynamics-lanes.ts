import { Coefficient, ROW_FLOATS, State } from './dynamics-layout';
import { minus, plus, times } from './vector';

export { minus, plus, times };

export const ROW_BYTES: usize = 4 * ROW_FLOATS;
export const COEFFICIENT_BYTES: usize = 16 * Coefficient.Count;
export const STATE_BYTES: usize = 16 * State.Count;

export function get(block: usize, name: i32): v128 {
  return v128.load(block + 16 * name);
}

export function wholeNumber(block: usize, name: i32): i32 {
  return i32(load<f32>(block + 16 * name));
}

export function put(block: usize, name: i32, value: v128): void {
  v128.store(block + 16 * name, value);
}

export function least(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}

export function most(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}

export function all(value: f32): v128 {
  return f32x4.splat(value);
}

export function zeroBelow(value: v128, smallest: v128): v128 {
  return v128.and(value, f32x4.ge(f32x4.abs(value), smallest));
}

// In a cascade, lane j works on sample step - 2j, and takes what lane j - 1 gave two steps before.
// So no step waits for the last one's output, and the processor can work on two at once.

/** The next input of every lane: a new sample for the first, and its neighbour's output for each other. */
export function handOn(outputs: v128, sample: usize): v128 {
  return v128.shuffle<f32>(v128.load32_splat(sample), outputs, 0, 4, 5, 6);
}

/** The lanes whose sample lies inside the buffer. The others must leave their state alone. */
export function lanesAtWork(step: i32, count: i32): v128 {
  return i32x4.lt_u(i32x4.sub(i32x4.splat(step), i32x4(0, 2, 4, 6)), i32x4.splat(count));
}

export function loadSkewed(row: usize): v128 {
  const two = v128.load32_lane(row - 2 * ROW_BYTES + 4, v128.load32_zero(row), 1);
  return v128.load32_lane(row - 6 * ROW_BYTES + 12, v128.load32_lane(row - 4 * ROW_BYTES + 8, two, 2), 3);
}

export function hearsItself(coefficients: usize): bool {
  return load<i32>(coefficients + 16 * Coefficient.HearsItself) !== 0;
}

/** The gain that solves a Butterworth state-variable filter's loop, for integrators of gain `width`. */
export function loopGain(width: v128): v128 {
  return f32x4.div(all(1), plus(all(1), times(width, plus(width, all(Mathf.SQRT2)))));
}
