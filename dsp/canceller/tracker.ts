import { BINS, FRAME, IM, ROW } from './layout.ts';
import type { Path } from './path.ts';
import { T } from './tuning.ts';
import type { Workbench } from './workbench.ts';

/** For each path: the fader, and the direct sound's level, delay and speed. The first three show in the sound. */
const STATES = 4;
const [GAIN, LEVEL, DELAY, SPEED] = [0, 1, 2, 3];
const MOST = 2 * STATES;

/** A Kalman filter for the few numbers that move too fast for the model's many taps to follow. */
export class Tracker {
  private readonly bench: Workbench;
  private readonly paths: Path[];
  /** The spectrum of what each state adds to the prediction. */
  readonly effects: number;
  private readonly covariance = new Float64Array(MOST * MOST);
  private readonly information = new Float64Array(MOST * MOST);
  private readonly system = new Float64Array(MOST * MOST);
  private readonly pull = new Float64Array(MOST);
  private readonly step = new Float64Array(MOST);

  constructor(bench: Workbench, paths: Path[]) {
    this.bench = bench;
    this.paths = paths;
    this.effects = bench.reserve(MOST * 2 * ROW);
  }

  reset(): void {
    this.covariance.fill(0);
    this.step.fill(0);
    for (let first = 0; first < MOST; first += STATES) {
      this.covariance[(first + GAIN) * (MOST + 1)] = 0.01;
      this.covariance[(first + DELAY) * (MOST + 1)] = 1;
    }
  }

  unlock(index: number): void {
    this.covariance[(index * STATES + DELAY) * (MOST + 1)] += 1;
    this.covariance[(index * STATES + SPEED) * (MOST + 1)] += 0.1;
  }

  /** Takes each path's prediction out of `error`, which holds the spectrum of the last two blocks heard. */
  explain(error: number, pathCount: number): void {
    const { bench } = this;
    const { heap } = bench;
    for (let index = 0; index < pathCount; index++) {
      const { gain, predicted, predictedDirect } = this.paths[index];
      const whole = this.effect(index * STATES + GAIN);
      const level = this.effect(index * STATES + LEVEL);
      const delay = this.effect(index * STATES + DELAY);
      const kappa = this.paths[index].direct.present ? T.kappa : 1;
      bench.forwardWindowed(whole, predicted);
      bench.forwardWindowed(level, predictedDirect);
      for (let k = 0; k < BINS; k++) {
        const radians = (2 * Math.PI * k) / FRAME;
        heap[error + k] -= gain * heap[whole + k];
        heap[error + IM + k] -= gain * heap[whole + IM + k];
        heap[whole + k] = heap[level + k] + kappa * (heap[whole + k] - heap[level + k]);
        heap[whole + IM + k] = heap[level + IM + k] + kappa * (heap[whole + IM + k] - heap[level + IM + k]);
        heap[level + k] *= gain;
        heap[level + IM + k] *= gain;
        heap[delay + k] = radians * heap[level + IM + k];
        heap[delay + IM + k] = -radians * heap[level + k];
      }
    }
  }

  /** Corrects the states, and takes what that explains out of `error`. */
  correct(error: number, weight: number, pathCount: number): void {
    const size = pathCount * STATES;
    this.measure(error, weight, size);
    for (let index = 0; index < pathCount; index++) this.advance(index, size);
    this.solve(size);
    const { heap } = this.bench;
    for (let index = 0; index < pathCount; index++) {
      const path = this.paths[index];
      const first = index * STATES;
      const gainStep = Math.max(this.step[first + GAIN], 0.01 - path.gain);
      path.gain += gainStep;
      path.direct.scale *= 1 + Math.max(-0.3, Math.min(0.3, this.step[first + LEVEL]));
      path.direct.peakAt += this.step[first + DELAY];
      path.direct.speed = 0.995 * path.direct.speed + this.step[first + SPEED];
      const whole = this.effect(first + GAIN);
      for (let k = 0; k < BINS; k++) {
        heap[error + k] -= gainStep * heap[whole + k];
        heap[error + IM + k] -= gainStep * heap[whole + IM + k];
      }
    }
  }

  effect(state: number): number {
    return this.effects + state * 2 * ROW;
  }

  private measure(error: number, weight: number, size: number): void {
    const { information, pull, step } = this;
    const { kernel, heap, samples } = this.bench;
    for (let row = 0; row < size; row++) {
      if (row % STATES === SPEED) continue;
      kernel.weightedDot(4 * samples, 4 * this.effect(row), 4 * error, 4 * weight);
      pull[row] = heap[samples];
      for (let column = 0; column <= row; column++) {
        if (column % STATES === SPEED) continue;
        kernel.weightedDot(4 * samples, 4 * this.effect(row), 4 * this.effect(column), 4 * weight);
        information[row * MOST + column] = information[column * MOST + row] = heap[samples];
      }
    }
    // Half of the frame was predicted before the direct sound's last correction.
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        if (column % STATES !== GAIN) pull[row] -= 0.5 * information[row * MOST + column] * step[column];
      }
    }
  }

  private advance(index: number, size: number): void {
    const { covariance, information, pull } = this;
    const path = this.paths[index];
    const first = index * STATES;
    const [delay, speed] = [first + DELAY, first + SPEED];
    for (let i = 0; i < size; i++) covariance[delay * MOST + i] += covariance[speed * MOST + i];
    for (let i = 0; i < size; i++) covariance[i * MOST + delay] += covariance[i * MOST + speed];
    covariance[first * (MOST + 1)] += T.qg * path.gain * path.gain + T.qgAbs;
    covariance[(first + LEVEL) * (MOST + 1)] += T.qa;
    covariance[delay * (MOST + 1)] += T.qt;
    covariance[speed * (MOST + 1)] += T.qv;
    // A fader can leap.
    const known = information[first * (MOST + 1)];
    const expected = known + known * known * covariance[first * (MOST + 1)];
    if (pull[first] * pull[first] > 25 * expected) covariance[first * (MOST + 1)] += (pull[first] / known) ** 2;
    // With no sound to go on, doubt must not grow for ever.
    for (let state = first; state < first + STATES; state++) {
      const most = state === first ? 0.1 * path.gain * path.gain : state === delay ? 1 : state === speed ? 0.1 : 0.01;
      if (covariance[state * (MOST + 1)] <= most) continue;
      const shrink = Math.sqrt(most / covariance[state * (MOST + 1)]);
      if (state === first && pull[first] * pull[first] > 25 * expected) continue;
      for (let i = 0; i < size; i++) covariance[state * MOST + i] *= shrink;
      for (let i = 0; i < size; i++) covariance[i * MOST + state] *= shrink;
    }
  }

  /** covariance ← (1 + covariance · information)⁻¹ · covariance, by elimination; then the step. */
  private solve(size: number): void {
    const { covariance, information, system, pull, step } = this;
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        let sum = row === column ? 1 : 0;
        for (let i = 0; i < size; i++) sum += covariance[row * MOST + i] * information[i * MOST + column];
        system[row * MOST + column] = sum;
      }
    }
    for (let pivot = 0; pivot < size; pivot++) {
      for (let row = 0; row < size; row++) {
        if (row === pivot) continue;
        const factor = system[row * MOST + pivot] / system[pivot * (MOST + 1)];
        for (let i = 0; i < size; i++) {
          system[row * MOST + i] -= factor * system[pivot * MOST + i];
          covariance[row * MOST + i] -= factor * covariance[pivot * MOST + i];
        }
      }
    }
    for (let row = 0; row < size; row++) {
      step[row] = 0;
      for (let i = 0; i < size; i++) {
        covariance[row * MOST + i] /= system[row * (MOST + 1)];
        step[row] += covariance[row * MOST + i] * pull[i];
      }
    }
  }
}
