// The notch bank's filters, four at a time. In series each needs the one before, so the four work on neighbouring
// samples: while the first filters sample i, the fourth filters sample i − 3. The table is that of `notches/cascade.ts`.
import { at, minus, plus, put, times } from './vector';

const ROW_BYTES: usize = 256;
const LOSS: usize = 0;
const TURN: usize = ROW_BYTES;
const FEED: usize = 2 * ROW_BYTES;
const MIX: usize = 3 * ROW_BYTES;
const MIX_SLOPE: usize = 4 * ROW_BYTES;

/** `samples` has room for three more after `to`. */
export function runNotches(table: usize, states: usize, count: i32, samples: usize, from: i32, to: i32): void {
  const first = f32x4.splat(<f32>from);
  const end = f32x4.splat(<f32>to);
  for (let group: usize = 0; group < (<usize>count) << 2; group += 16) {
    const loss = at(table + LOSS + group);
    const turn = at(table + TURN + group);
    const feed = at(table + FEED + group);
    const mix = at(table + MIX + group);
    const mixSlope = at(table + MIX_SLOPE + group);
    let band = at(states + group);
    let low = at(states + ROW_BYTES + group);
    let index = minus(first, f32x4(0, 1, 2, 3));
    let output = f32x4.splat(0);
    for (let i = from; i < to + 3; i++) {
      const here = samples + ((<usize>i) << 2);
      const input = v128.shuffle<f32>(v128.load32_splat(here), output, 0, 4, 5, 6);
      const share = plus(mix, times(mixSlope, index));
      const rest = minus(input, low);
      const kept = minus(band, times(loss, band));
      output = minus(minus(input, times(share, plus(band, kept))), times(times(share, turn), rest));
      const nextLow = plus(plus(low, times(turn, band)), times(feed, rest));
      const nextBand = plus(kept, times(turn, rest));
      if (i >= from + 3 && i < to) {
        low = nextLow;
        band = nextBand;
      } else {
        // At both ends some of the four have no sample to work on.
        const working = v128.and(f32x4.ge(index, first), f32x4.lt(index, end));
        low = v128.bitselect(nextLow, low, working);
        band = v128.bitselect(nextBand, band, working);
      }
      if (i >= from + 3) v128.store32_lane(here - 12, output, 3);
      index = plus(index, f32x4.splat(1));
    }
    put(states + group, band);
    put(states + ROW_BYTES + group, low);
  }
}

/** Sets to zero what would soon be denormal. */
export function flush(values: usize, count: i32): void {
  for (let i: usize = 0; i < (<usize>count) << 2; i += 16) {
    const value = at(values + i);
    put(values + i, v128.and(value, f32x4.gt(f32x4.abs(value), f32x4.splat(1e-18))));
  }
}
