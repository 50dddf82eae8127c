import { ROW } from './layout.ts';
import type { Temper } from './temper.ts';
import type { Workbench } from './workbench.ts';

/** What the gain's variance grows by in a block, as shares of its square: usually, while unsettled, and in a leap. */
const WANDER = 1e-4;
const UNSETTLED_WANDER = 3e-3;
const LEAP_WANDER = 0.01;
const UNSTEADY_WANDER = 2e-6;
/** A settled gain falls more slowly than it may rise: too low a gain hides the loop from the model. */
const WIDEST_FALL = 1.1;
const WHOLE_KEPT = 0.9;
/** A gain that has been pulled upwards for half a second, by so many standard errors, is lagging. */
const LONG_KEPT = 0.98;
const LAG_SCORE = 3;
const WATCH_KEPT = 0.6;
/** The most that one block may change the gain, as a factor. A howl gives wild readings. */
const WIDEST_STEP = 1.3;
/** A surprise of five standard errors is no chance. */
const LEAP_SCORE_SQUARED = 25;

/** A Kalman filter for the fader: one factor on a whole model. */
export class FaderTracker {
  gain = 0.5;
  variance = 0.5;
  /** The room has all at once stopped returning what the model predicts, or returns far more of it. */
  collapsed = false;
  soared = false;
  /** While unsettled it forgets quickly, so that a poor first guess does not last. */
  settled = true;
  /** Held notes into a moving microphone swell and fade like a fader, so that only a leap is believed quickly. */
  unsteady = false;
  /** The share of the last two seconds in which that was so. */
  unsteadiness = 0.01;
  /** The most that the gain can be, by the last few blocks alone. */
  latestMostGain = 0.5;
  private wholePull = 0.5;
  private wholeInformation = 0.5;
  private longPull = 0.5;
  private longVariance = 0.5;
  private pull = 0.5;
  private information = 0.5;
  private readonly bench: Workbench;

  constructor(bench: Workbench) {
    this.bench = bench;
  }

  /** The caller sets `gain` and `variance`. */
  restart(): void {
    this.pull = this.information = this.wholePull = this.wholeInformation = 0;
    this.longPull = this.longVariance = 0;
    this.collapsed = this.soared = false;
  }

  /** Asks whether `error` shows a leap in the level of `effect`, a spectrum that is predicted with a gain of 1. */
  watch(effect: number, error: number, weight: number, temper: Temper): void {
    const { heap, kernel, sums } = this.bench;
    kernel.weightedDot(4 * sums, 4 * effect, 4 * error, 4 * weight);
    kernel.weightedDot(4 * (sums + 1), 4 * effect, 4 * effect, 4 * weight);
    this.pull = WATCH_KEPT * this.pull + heap[sums] + 1e-20;
    this.information = WATCH_KEPT * this.information + heap[sums + 1] + 1e-20;
    const change = this.pull / this.information;
    this.latestMostGain = this.gain + change + 2 / Math.sqrt(this.information);
    const sure = change * change > temper.breakScore ** 2 * (this.variance + 1 / this.information);
    this.collapsed = sure && change < -0.7 * this.gain;
    this.soared = sure && change > 1.5 * this.gain;
  }

  /** A stale reverberation reads too low, but never too high. So where it reads higher, it is right. */
  understates(whole: number, error: number, weight: number): boolean {
    const { heap, kernel, sums } = this.bench;
    kernel.weightedDot(4 * sums, 4 * whole, 4 * error, 4 * weight);
    kernel.weightedDot(4 * (sums + 1), 4 * whole, 4 * whole, 4 * weight);
    this.wholePull = WHOLE_KEPT * this.wholePull + heap[sums] + 1e-20;
    this.wholeInformation = WHOLE_KEPT * this.wholeInformation + heap[sums + 1] + 1e-20;
    const sure = this.wholePull > 2 * Math.sqrt(this.wholeInformation);
    return sure && this.wholePull > 0.05 * this.gain * this.wholeInformation;
  }

  /** Corrects the gain by `effect`, and takes what that explains out of `error`. */
  correct(effect: number, error: number, weight: number): void {
    const { bench } = this;
    const { heap, kernel, sums } = bench;
    kernel.weightedDot(4 * sums, 4 * effect, 4 * error, 4 * weight);
    kernel.weightedDot(4 * (sums + 1), 4 * effect, 4 * effect, 4 * weight);
    const pull = heap[sums];
    const known = heap[sums + 1];
    const power = this.gain * this.gain;
    this.unsteadiness += 0.005 * ((this.unsteady ? 1 : 1e-9) - this.unsteadiness);
    this.longPull = LONG_KEPT * this.longPull + pull + 1e-20;
    this.longVariance = LONG_KEPT * LONG_KEPT * this.longVariance + known + 1e-20;
    const lags = this.unsteady && this.longPull > LAG_SCORE * Math.sqrt(this.longVariance);
    const wander = !this.settled || lags ? UNSETTLED_WANDER : this.unsteady ? UNSTEADY_WANDER : WANDER;
    // With no sound to go on, doubt must not grow for ever.
    let variance = Math.min(power, this.variance + wander * power);
    if (pull > 0 && pull * pull > LEAP_SCORE_SQUARED * (known + known * known * variance) + 1e-9)
      variance += LEAP_WANDER * power;
    this.variance = variance / (1 + variance * known);
    const step =
      Math.max(
        this.gain / (this.settled ? WIDEST_FALL : WIDEST_STEP),
        Math.min(this.gain * WIDEST_STEP, this.gain + this.variance * pull),
        1e-4,
      ) - this.gain;
    this.gain += step;
    this.longPull -= (1 + LONG_KEPT) * step * this.longVariance;
    this.wholePull -= step * this.wholeInformation;
    heap[bench.factors] = -step;
    bench.addScaled(error, effect, 2 * ROW);
  }
}
