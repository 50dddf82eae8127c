import { MOST_PARTITIONS } from './layout.ts';
import type { Temper } from './temper.ts';

const SLOWEST_RATE = 1e-5;
const ALARM_RATE = 0.05;
/** How hard the rate follows a score, and how much of a certain drift it takes at once. */
const CREEP_GAIN = 0.15;
export const LEAP_SHARE = 0.5;
/** The share of the evidence on a level that lasts from round to round, and the information that it must outweigh. */
const LEVEL_KEPT = 0.9;
const LEVEL_INERTIA = 10;
/** In bins. Wider than octaves in the bass would mix what moves with what does not; narrower has too little to go on. */
export const BAND_EDGES = Int32Array.of(0, 4, 8, 16, 28, 44, 68, 104, 160, 240, 352, 512);
export const BANDS = BAND_EDGES.length - 1;
/** Early, middle and late sound, by partitions after the direct sound. */
const AGES = 3;
const CELLS = AGES * BANDS;

export const ageOf = (partitionsAfterDirect: number): number =>
  partitionsAfterDirect < 3 ? 0 : partitionsAfterDirect < 12 ? 1 : 2;

/**
 * How fast the room is changing, by band and age of the sound. A model that keeps up is corrected at random; one that
 * lags is corrected the same way again and again. So the rate rises while corrections agree with their own past.
 */
export class Drift {
  /** The share of the response's power that changes from one review to the next. */
  readonly rates = new Float64Array(CELLS);
  /** The same for one partition alone, once: a new arrival, such as a second microphone's. */
  readonly bursts = new Float64Array(MOST_PARTITIONS);
  /** For each cell: the agreement, its variance, and what it would be if all the power were unexplained. */
  readonly evidence = new Float64Array(3 * CELLS);
  /** For each cell: how much more of its response the room returns than is modelled, and the information in that. */
  readonly excess = new Float64Array(2 * CELLS);
  /** The verdict on that, as a factor. */
  readonly scales = new Float64Array(CELLS);

  reset(): void {
    this.rates.fill(SLOWEST_RATE);
    this.discard();
  }

  /** The room has changed, in a way that has not shown yet. */
  alarm(): void {
    for (let cell = 0; cell < CELLS; cell++) this.rates[cell] = Math.max(this.rates[cell], ALARM_RATE);
  }

  /** Drops the evidence that has not yet been acted on. */
  discard(): void {
    this.bursts.fill(0);
    this.excess.fill(0);
    this.scales.fill(1);
    this.evidence.fill(0);
  }

  /** Once every partition has been reviewed. */
  conclude(temper: Temper): void {
    const { evidence, rates, excess } = this;
    for (let cell = 0; cell < CELLS; cell++) {
      const band = cell % BANDS;
      let agreement = 0;
      let variance = 1e-30;
      let full = 1e-30;
      for (let near = band === 0 ? 0 : -1; near <= (band === BANDS - 1 ? 0 : 1); near++) {
        const share = near === 0 ? 1 : 0.4;
        agreement += share * evidence[3 * (cell + near)];
        variance += share * share * evidence[3 * (cell + near) + 1];
        full += share * evidence[3 * (cell + near) + 2];
      }
      const pull = excess[2 * cell];
      const information = excess[2 * cell + 1];
      const sure = Math.max(0, 1 - (temper.levelScore * temper.levelScore * information) / (pull * pull + 1e-30));
      const change = Math.max(-0.7, Math.min(0.5, (sure * pull) / (information + LEVEL_INERTIA)));
      this.scales[cell] = 1 + change;
      excess[2 * cell] = LEVEL_KEPT * (pull - change * information) * (1 + change);
      excess[2 * cell + 1] = LEVEL_KEPT * information * (1 + change) ** 2;
      // Between the variance that was seen and the one that noise would give.
      const score = agreement / Math.sqrt(Math.sqrt(variance * 0.4 * full));
      let rate = rates[cell] * Math.exp(CREEP_GAIN * Math.max(-3, Math.min(3, score - temper.creepScore)));
      if (score > temper.driftScore)
        rate = Math.max(rate, ((LEAP_SHARE * agreement) / full) * (1 - temper.driftScore / score));
      rates[cell] = Math.max(SLOWEST_RATE, Math.min(1, rate));
    }
    evidence.fill(0);
  }
}
