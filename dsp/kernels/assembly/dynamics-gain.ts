// From the power of each band to its gain, in place in the rows: the curve, the gate and their timing.
import {
  all,
  COEFFICIENT_BYTES,
  get,
  least,
  minus,
  most,
  plus,
  put,
  ROW_BYTES,
  STATE_BYTES,
  times,
  wholeNumber,
  zeroBelow,
} from './dynamics-lanes';
import { Coefficient, State } from './dynamics-layout';

const DB_PER_POWER_OCTAVE: f32 = 3.0103;
const GAIN_OCTAVES_PER_DB: f32 = 0.1660964;

/** The exponent, and the series of the inverse hyperbolic tangent for a mantissa from √½ to √2. */
function log2(value: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(value, all(Mathf.SQRT1_2)), 23);
  const mantissa = i32x4.sub(value, i32x4.shl(exponent, 23));
  const ratio = f32x4.div(minus(mantissa, all(1)), plus(mantissa, all(1)));
  const square = times(ratio, ratio);
  const series = plus(all(2.88539), times(square, plus(all(0.961797), times(square, all(0.58)))));
  return plus(f32x4.convert_i32x4_s(exponent), times(ratio, series));
}

/** Exactly 1 at 0. Adding 1.5 × 2²³ rounds to a whole number, and leaves it in the lowest bits. */
function exp2(octaves: v128): v128 {
  const rounded = plus(octaves, all(12582912));
  const part = minus(octaves, minus(rounded, all(12582912)));
  const square = times(part, part);
  const upper = plus(
    plus(all(0.2402265), times(part, all(0.0555041))),
    times(square, plus(all(0.0096567), times(part, all(0.0013334)))),
  );
  return i32x4.add(plus(plus(all(1), times(part, all(Mathf.LN2))), times(square, upper)), i32x4.shl(rounded, 23));
}

/** 0 below the knee, `db` above it, and a parabola between. */
function beyond(own: usize, db: v128): v128 {
  const half = get(own, Coefficient.HalfKneeDb);
  const inside = most(plus(least(db, half), half), all(0));
  return plus(times(times(inside, inside), get(own, Coefficient.KneeBend)), most(minus(db, half), all(0)));
}

/** One pole, which moves by the share `down` from above its target and by `up` from below. */
function follow(held: usize, name: i32, lagName: i32, target: v128, down: v128, up: v128): v128 {
  const before = plus(get(held, lagName), minus(get(held, name), target));
  const share = v128.bitselect(down, up, f32x4.gt(before, all(0)));
  const lag = zeroBelow(minus(before, times(before, share)), all(1e-6));
  put(held, name, target);
  put(held, lagName, lag);
  return plus(target, lag);
}

function gateGain(own: usize, held: usize, power: v128): v128 {
  const holdLeft = get(held, State.HoldLeft);
  const wasOpen = f32x4.gt(holdLeft, all(0));
  const loud = f32x4.ge(
    power,
    v128.bitselect(get(own, Coefficient.ClosePower), get(own, Coefficient.OpenPower), wasOpen),
  );
  const left = v128.bitselect(
    get(own, Coefficient.HoldSamples),
    most(minus(holdLeft, get(own, Coefficient.Stride)), all(0)),
    loud,
  );
  put(held, State.HoldLeft, left);
  const target = v128.bitselect(all(1), get(own, Coefficient.ClosedGain), f32x4.gt(left, all(0)));
  return inline.always(
    follow(held, State.Gate, State.GateLag, target, get(own, Coefficient.CloseShare), get(own, Coefficient.OpenShare)),
  );
}

function curveGain(own: usize, held: usize, power: v128): v128 {
  const levelDb = times(inline.always(log2(power)), all(DB_PER_POWER_OCTAVE));
  const under = inline.always(beyond(own, minus(get(own, Coefficient.LowerDb), levelDb)));
  const limited = inline.always(beyond(own, minus(levelDb, get(own, Coefficient.LimiterDb))));
  const over = minus(inline.always(beyond(own, minus(levelDb, get(own, Coefficient.UpperDb)))), limited);
  const capDb = get(own, Coefficient.CapDb);
  const lowerDb = most(get(own, Coefficient.LowestDb), least(capDb, times(get(own, Coefficient.LowerSlope), under)));
  const upperDb = least(capDb, times(get(own, Coefficient.UpperSlope), over));
  const falling = minus(plus(most(lowerDb, all(0)), least(upperDb, all(0))), limited);
  const rising = plus(least(lowerDb, all(0)), most(upperDb, all(0)));
  const attack = get(own, Coefficient.AttackShare);
  const release = get(own, Coefficient.ReleaseShare);
  const fallingDb = inline.always(follow(held, State.FallingDb, State.FallingLagDb, falling, attack, release));
  const risingDb = inline.always(follow(held, State.RisingDb, State.RisingLagDb, rising, release, attack));
  return inline.always(exp2(times(most(plus(fallingDb, risingDb), all(-240)), all(GAIN_OCTAVES_PER_DB))));
}

function isAtRest(held: usize): bool {
  const targets = v128.or(f32x4.ne(get(held, State.FallingDb), all(0)), f32x4.ne(get(held, State.RisingDb), all(0)));
  const lags = v128.or(get(held, State.FallingLagDb), get(held, State.RisingLagDb));
  return !v128.any_true(v128.or(targets, lags));
}

function advance(own: usize, held: usize, power: v128): void {
  let gain = all(1);
  const stirred = v128.any_true(f32x4.ge(power, get(own, Coefficient.CalmPower)));
  if (stirred || !isAtRest(held)) gain = curveGain(own, held, power);
  if (v128.any_true(f32x4.lt(get(own, Coefficient.ClosedGain), all(1)))) gain = times(gain, gateGain(own, held, power));
  put(held, State.Power, power);
  put(held, State.OlderGain, get(held, State.CurveGain));
  put(held, State.CurveGain, gain);
}

export function control(coefficients: usize, state: usize, groups: i32, rows: usize, from: i32, count: i32): void {
  const stride = wholeNumber(coefficients, Coefficient.Stride);
  const share = all(1 / f32(stride));
  for (let start = 0; start < count; ) {
    const into = (from + start) & (stride - 1);
    const end = min(count, start + stride - into);
    for (let group = 0; group < groups; group++) {
      const own = coefficients + group * COEFFICIENT_BYTES;
      const held = state + group * STATE_BYTES;
      const column = rows + 16 * group;
      if (into === 0) advance(own, held, v128.load(column + ROW_BYTES * start));
      const wet = get(own, Coefficient.Wet);
      const goal = plus(get(own, Coefficient.Dry), times(wet, get(held, State.CurveGain)));
      const step = times(times(wet, share), minus(get(held, State.CurveGain), get(held, State.OlderGain)));
      let left = all(f32(stride - 1 - into));
      for (let i = start; i < end; i++) {
        v128.store(column + ROW_BYTES * i, minus(goal, times(step, left)));
        left = minus(left, all(1));
      }
    }
    start = end;
  }
}

/** For bands that were split elsewhere: the sum of each row of `bands`, weighed by `gains`. */
export function mixBands(bands: usize, gains: usize, groups: i32, sound: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    let sum = all(0);
    for (let at = ROW_BYTES * i, end = at + 16 * groups; at < end; at += 16) {
      sum = plus(sum, times(v128.load(bands + at), v128.load(gains + at)));
    }
    sum = plus(sum, v128.shuffle<f32>(sum, sum, 2, 3, 0, 1));
    store<f32>(sound + 4 * i, f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1));
  }
}
