import type { Lanes } from '../stage.ts';
import { NotchFilter } from './filter.ts';
import { MOST_NOTCHES } from './notch.ts';

/** A whole bank can fade out while another fades in. */
const MOST_FILTERS = 2 * MOST_NOTCHES;

/** The notches' filters in series. */
export class Cascade {
  private readonly filters: NotchFilter[];
  private count = 0;

  constructor(sampleRateHz: number) {
    this.filters = Array.from({ length: MOST_FILTERS }, () => new NotchFilter(sampleRateHz));
  }

  /** A filter at the end of the line, or `null` while all are still fading. */
  take(): NotchFilter | null {
    return this.count < MOST_FILTERS ? this.filters[this.count++] : null;
  }

  process(lanes: Lanes, from: number, to: number): void {
    for (let lane = 0; lane < lanes.length; lane++) {
      const samples = lanes[lane];
      for (let n = 0; n < this.count; n++) {
        const { a1, a2, a3, mix, mixSlope, states } = this.filters[n];
        let band = states[2 * lane];
        let low = states[2 * lane + 1];
        for (let i = from; i < to; i++) {
          const rest = samples[i] - low;
          const passed = a1 * band + a2 * rest;
          low += 2 * (a2 * band + a3 * rest);
          band = 2 * passed - band;
          samples[i] -= (mix + mixSlope * i) * passed;
        }
        states[2 * lane] = band;
        states[2 * lane + 1] = low;
      }
    }
  }

  tick(): void {
    const { filters } = this;
    let kept = 0;
    for (let n = 0; n < this.count; n++) {
      const filter = filters[n];
      filter.tick();
      if (filter.spent) continue;
      filters[n] = filters[kept];
      filters[kept++] = filter;
    }
    this.count = kept;
  }
}
