import type { DirectSound } from './direct-sound.ts';
import { BINS, FRAME, ROW } from './layout.ts';
import type { Novelty } from './novelty.ts';
import type { Workbench } from './workbench.ts';

/** What the variances of delay and speed grow by in a block. */
const DELAY_WANDER = 1e-4;
const SPEED_WANDER = 1e-3;
const STILL_SPEED_WANDER = 2e-6;
/** Five samples. Music has little treble to go by, and its bass still leads back from so far off. */
const MOST_DELAY_VARIANCE = 25;
const SEARCH_KEPT = 0.85;
const SLIP_SCORE = 5.5;
/** A voice matches itself a pitch period later, but not for long. So a find has to show again on fresh evidence. */
const TRIAL_BLOCKS = 8;
const TRIAL_SCORE = 4.5;
/** 4 m/s, in samples a block. */
const FASTEST = 6;
export const SEARCHED_BINS = 400;
const SEARCHED_LAGS = 200;

/** Follows a moving microphone: a Kalman filter for the direct sound's delay and speed, and a search when it slips. */
export class MotionTracker {
  /** The direct sound was not where it was expected, in this block. */
  slipped = false;
  maySlip = true;
  /** The reverberation says that the microphone is not moving. */
  still = false;
  private delayVariance = 0.5;
  private speedVariance = 0.5;
  private covariance = 0.5;
  private lastStep = 0.5;
  private searchVariance = 0.5;
  private trialLag = 0;
  private trialBlocks = 0;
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
    this.trialBlocks = 0;
    this.bench.clear(this.cross, 2 * ROW);
  }

  /** `effect` is the spectrum of the direct sound, as loud as it is likely to be. */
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
    direct.speed = Math.max(
      -FASTEST,
      Math.min(FASTEST, (this.still ? 0.9 : 0.995) * direct.speed + this.covariance * pull + 1e-20),
    );
  }

  private advance(): void {
    this.delayVariance += 2 * this.covariance + this.speedVariance + DELAY_WANDER;
    this.covariance += this.speedVariance;
    this.speedVariance += this.still ? STILL_SPEED_WANDER : SPEED_WANDER;
    // With no sound to go on, doubt must not grow for ever.
    const delayKept = Math.min(1, MOST_DELAY_VARIANCE / this.delayVariance);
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
    kernel.correlate(4 * cross, 4 * effect, 4 * table, 4 * novelty.searchRow, 4 * factors, SEARCHED_BINS);
    this.searchVariance = SEARCH_KEPT * SEARCH_KEPT * this.searchVariance + novelty.searchSum;
    bench.inverse(cross);
    this.slipped = false;
    const standardError = Math.sqrt(this.searchVariance) / BINS;
    const near = Math.max(heap[samples], heap[samples + 1], heap[samples + FRAME - 1]);
    const trying = this.trialBlocks > 0;
    const from = trying ? this.trialLag - 2 : -SEARCHED_LAGS;
    const to = trying ? this.trialLag + 2 : SEARCHED_LAGS;
    let best = from;
    for (let lag = from; lag <= to; lag++) {
      if (heap[samples + (lag & (FRAME - 1))] > heap[samples + (best & (FRAME - 1))]) best = lag;
    }
    const peak = heap[samples + (best & (FRAME - 1))];
    const clear =
      peak > (trying ? TRIAL_SCORE : SLIP_SCORE) * standardError && peak > 1.5 * near && (this.maySlip || !trying);
    if (trying) this.trialBlocks--;
    // The block after a find overlaps it, and is no second witness.
    const overlapping = this.trialBlocks === TRIAL_BLOCKS - 1;
    if (!clear && !overlapping) return;
    this.searchVariance = 0;
    bench.clear(cross, 2 * ROW);
    if (overlapping) return;
    this.trialLag = best;
    this.trialBlocks = trying ? 0 : TRIAL_BLOCKS;
    if (!trying) return;
    this.slipped = true;
    this.direct.peakAt += best;
    this.delayVariance += 1;
    this.speedVariance += 0.1;
    this.lastStep = 0;
  }
}
