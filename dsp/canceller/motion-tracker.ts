import type { DirectSound } from './direct-sound.ts';
import { BINS, FRAME, ROW } from './layout.ts';
import type { Novelty } from './novelty.ts';
import type { Workbench } from './workbench.ts';

/** What the variances of delay and speed grow by in a block. */
const DELAY_WANDER = 1e-4;
const SPEED_WANDER = 2e-4;
const SEARCH_KEPT = 0.85;
const SLIP_SCORE = 5.5;
/** 4 m/s, in samples a block. */
const FASTEST = 6;
export const SEARCHED_BINS = 400;
const SEARCHED_LAGS = 200;

/** Follows a moving microphone: a Kalman filter for the direct sound's delay and speed, and a search when it slips. */
export class MotionTracker {
  /** The direct sound was not where it was expected, in this block. */
  slipped = false;
  private delayVariance = 0.5;
  private speedVariance = 0.5;
  private covariance = 0.5;
  private lastStep = 0.5;
  private searchVariance = 0.5;
  private readonly cross: number;
  private readonly bench: Workbench;
  private readonly direct: DirectSound;

  constructor(bench: Workbench, direct: DirectSound) {
    this.bench = bench;
    this.direct = direct;
    this.cross = bench.reserve(2 * ROW);
  }

  restart(): void {
    this.delayVariance = 1;
    this.speedVariance = this.covariance = this.lastStep = this.searchVariance = 0;
    this.slipped = false;
    this.bench.clear(this.cross, 2 * ROW);
  }

  /** `effect` is the spectrum of the direct sound as it was subtracted. */
  correct(effect: number, error: number, weight: number, novelty: Novelty): void {
    const { direct } = this;
    const { heap, kernel, sums, table, radians } = this.bench;
    this.search(effect, error, novelty);
    if (this.slipped) return;
    kernel.differentiate(4 * table, 4 * effect, 4 * radians);
    kernel.weightedDot(4 * sums, 4 * table, 4 * error, 4 * weight);
    kernel.weightedDot(4 * (sums + 1), 4 * table, 4 * table, 4 * weight);
    const known = heap[sums + 1];
    // Half of the frame was predicted before the last correction.
    const pull = heap[sums] - 0.5 * known * this.lastStep;
    this.advance();
    const share = 1 / (1 + this.delayVariance * known);
    this.speedVariance -= this.covariance * this.covariance * known * share;
    this.delayVariance *= share;
    this.covariance *= share;
    this.lastStep = Math.max(-2, Math.min(2, this.delayVariance * pull));
    direct.peakAt += this.lastStep;
    direct.speed = Math.max(-FASTEST, Math.min(FASTEST, 0.995 * direct.speed + this.covariance * pull + 1e-20));
  }

  private advance(): void {
    this.delayVariance += 2 * this.covariance + this.speedVariance + DELAY_WANDER;
    this.covariance += this.speedVariance;
    this.speedVariance += SPEED_WANDER;
    // With no sound to go on, doubt must not grow for ever.
    const delayKept = Math.min(1, 1 / this.delayVariance);
    const speedKept = Math.min(1, 0.1 / this.speedVariance);
    this.delayVariance *= delayKept;
    this.speedVariance *= speedKept;
    this.covariance *= Math.sqrt(delayKept * speedKept);
  }

  private search(effect: number, error: number, novelty: Novelty): void {
    const { bench, cross } = this;
    const { heap, kernel, samples, table, factors } = bench;
    bench.copy(table, error, 2 * ROW);
    heap[factors] = 1;
    bench.addScaled(table, effect, 2 * ROW);
    heap[factors] = SEARCH_KEPT;
    kernel.correlate(4 * cross, 4 * effect, 4 * table, 4 * novelty.row, 4 * factors, SEARCHED_BINS);
    this.searchVariance = SEARCH_KEPT * SEARCH_KEPT * this.searchVariance + novelty.squares;
    bench.inverse(cross);
    let best = 0;
    let peak = heap[samples];
    for (let lag = -SEARCHED_LAGS; lag <= SEARCHED_LAGS; lag++) {
      if (heap[samples + (lag & (FRAME - 1))] <= peak) continue;
      peak = heap[samples + (lag & (FRAME - 1))];
      best = lag;
    }
    const near = Math.max(heap[samples], heap[samples + 1], heap[samples + FRAME - 1]);
    this.slipped = BINS * peak > SLIP_SCORE * Math.sqrt(this.searchVariance) && peak > 1.5 * near;
    if (!this.slipped) return;
    this.direct.peakAt += best;
    this.delayVariance += 1;
    this.speedVariance += 0.1;
    this.searchVariance = this.lastStep = 0;
    bench.clear(cross, 2 * ROW);
  }
}
