// The loops of a partition's review. `sizes` has two rows: the partition's power, smoothed, and its envelope.
import { INFORMATION, REVIEWED, ROW, SPECTRUM_BYTES, TREND, TREND_INFORMATION, VARIANCE } from './canceller-layout';
import { at, minus, plus, productDifference, productSum, put, times, total } from './vector';

/** envelope = smoothed power + factors[0] · `whole` + factors[1]. */
export function envelop(sizes: usize, partition: usize, whole: usize, factors: usize): void {
  const raw = sizes + ROW;
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16) {
    put(raw + i, productSum(at(partition + i), at(partition + i), at(partition + ROW + i), at(partition + ROW + i)));
  }
  store<f32>(raw - 4, load<f32>(raw, 4));
  store<f32>(raw - 8, load<f32>(raw, 8));
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16) {
    const near = productSum(f32x4.splat(3), at(raw + i), f32x4.splat(2), plus(at(raw + i - 4), at(raw + i + 4)));
    put(sizes + i, times(f32x4.splat(1 / 9), plus(near, plus(at(raw + i - 8), at(raw + i + 8)))));
  }
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16) {
    const likely = times(v128.load32_splat(factors), at(whole + i));
    put(raw + i, plus(plus(at(sizes + i), likely), v128.load32_splat(factors, 4)));
  }
}

/**
 * Compares the corrections since the last review with their trend, and adds them to it.
 * `sums` gets their agreement, its variance, and what it would be if the whole envelope were unexplained.
 */
export function weighTrend(sums: usize, partition: usize, envelope: usize, bins: i32): void {
  const kept = f32x4.splat(0.7);
  const tiny = f32x4.splat(1e-12);
  let agreement = f32x4.splat(0);
  let spread = agreement;
  let full = agreement;
  for (let i: usize = 0; i < <usize>bins * 4; i += 16) {
    const p = partition + i;
    const precision = f32x4.div(f32x4.splat(1), at(p + VARIANCE));
    const re = times(precision, minus(at(p), at(p + REVIEWED)));
    const im = times(precision, minus(at(p + ROW), at(p + REVIEWED + ROW)));
    const trendRe = at(p + TREND);
    const trendIm = at(p + TREND + ROW);
    const information = at(p + INFORMATION);
    const trendInformation = at(p + TREND_INFORMATION);
    const weight = at(envelope + i);
    const asked = plus(tiny, times(weight, productSum(re, re, im, im)));
    const trend = plus(tiny, times(weight, productSum(trendRe, trendRe, trendIm, trendIm)));
    agreement = plus(agreement, times(weight, productSum(re, trendRe, im, trendIm)));
    spread = plus(spread, times(asked, trend));
    full = plus(full, times(plus(tiny, times(weight, information)), plus(tiny, times(weight, trendInformation))));
    put(p + TREND, plus(times(kept, trendRe), plus(re, tiny)));
    put(p + TREND + ROW, plus(times(kept, trendIm), plus(im, tiny)));
    put(p + TREND_INFORMATION, plus(times(kept, trendInformation), plus(information, tiny)));
  }
  store<f32>(sums, total(agreement));
  store<f32>(sums, total(spread), 4);
  store<f32>(sums, total(full), 8);
}

/**
 * `cross` gets the cross-spectrum of the reviewed response with the room's. `sums` gets how far its real part exceeds
 * that of a perfect match, that match, the pull towards a delay, the stiffness against it, and the share learned.
 */
export function weighMatch(sums: usize, cross: usize, partition: usize, radians: usize, bins: i32): void {
  let excess = f32x4.splat(0);
  let match = excess;
  let pull = excess;
  let stiffness = excess;
  let learned = excess;
  for (let i: usize = 0; i < <usize>bins * 4; i += 16) {
    const p = partition + i;
    const re = at(p + REVIEWED);
    const im = at(p + REVIEWED + ROW);
    const precision = f32x4.div(f32x4.splat(1), at(p + VARIANCE));
    const askedRe = times(precision, minus(at(p), re));
    const askedIm = times(precision, minus(at(p + ROW), im));
    const along = productSum(re, askedRe, im, askedIm);
    const across = productDifference(re, askedIm, im, askedRe);
    const perfect = times(at(p + INFORMATION), productSum(re, re, im, im));
    const turn = at(radians + i);
    put(cross + i, plus(along, perfect));
    put(cross + ROW + i, across);
    excess = plus(excess, along);
    match = plus(match, perfect);
    pull = minus(pull, times(turn, across));
    stiffness = plus(stiffness, times(times(turn, turn), perfect));
    learned = plus(learned, times(at(p + INFORMATION), at(p + VARIANCE)));
  }
  store<f32>(sums, total(excess));
  store<f32>(sums, total(match), 4);
  store<f32>(sums, total(pull), 8);
  store<f32>(sums, total(stiffness), 12);
  store<f32>(sums, total(learned), 16);
}

/**
 * Scales the response by factors[0]. The variance falls by what was learned, and gains factors[1] of the power and
 * factors[2] of the envelope. That stops at factors[4] envelopes, and nothing passes factors[3].
 */
export function age(partition: usize, sizes: usize, factors: usize, bins: i32): void {
  const kept = v128.load32_splat(factors);
  for (let i: usize = 0; i < <usize>bins * 4; i += 16) {
    const p = partition + i;
    put(p, times(kept, at(p)));
    put(p + ROW, times(kept, at(p + ROW)));
    const left = f32x4.div(at(p + VARIANCE), plus(f32x4.splat(1), times(at(p + VARIANCE), at(p + INFORMATION))));
    const faded = plus(left, times(v128.load32_splat(factors, 4), at(sizes + i)));
    const added = times(v128.load32_splat(factors, 8), at(sizes + ROW + i));
    const least = f32x4.pmax(times(f32x4.splat(0.7), left), faded);
    const most = f32x4.pmax(least, times(v128.load32_splat(factors, 16), at(sizes + ROW + i)));
    put(p + VARIANCE, f32x4.pmin(v128.load32_splat(factors, 12), f32x4.pmin(most, plus(least, added))));
  }
}

/** Ends the review. `totals` has two rows, which gain the power, and the variance with factors[0] of the power. */
export function settle(totals: usize, partition: usize, factors: usize): void {
  for (let i: usize = 0; i < SPECTRUM_BYTES; i += 16) {
    const p = partition + i;
    const re = at(p);
    const im = at(p + ROW);
    const power = productSum(re, re, im, im);
    const unknown = plus(at(p + VARIANCE), times(v128.load32_splat(factors), power));
    put(totals + i, plus(at(totals + i), power));
    put(totals + ROW + i, plus(at(totals + ROW + i), unknown));
    put(p + REVIEWED, re);
    put(p + REVIEWED + ROW, im);
    put(p + INFORMATION, f32x4.splat(0));
  }
}
