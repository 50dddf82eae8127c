import { FULL_SCALE } from '../chain/intake.ts';
import { QUANTUM } from '../stage.ts';
import { Damper } from './damper.ts';
import { BINS, BLOCK, FRAME, IM, POWER, ROW, TINY_POWER, VARIANCE, WEIGHT } from './layout.ts';
import { LagSearch } from './lag-search.ts';
import { Path } from './path.ts';
import type { Reference } from './reference.ts';
import { Tracker } from './tracker.ts';
import { T } from './tuning.ts';
import type { Workbench } from './workbench.ts';

/** Clears one input of every output. */
export class InputCanceller {
  readonly paths: Path[];
  pathCount = 1;
  readonly tracker: Tracker;
  private readonly damper: Damper;
  private readonly search: LagSearch;
  private readonly bench: Workbench;
  private readonly heard: number;
  private readonly error: number;
  private readonly weight: number;
  private readonly lessons: number;
  private readonly prediction = new Float32Array(QUANTUM);
  private readonly noise = new Float32Array(BINS);
  private readonly recent = new Float32Array(BINS);
  private readonly expected = new Float32Array(BINS);
  private readonly last = new Float32Array(2 * BINS);
  private readonly turn = new Float32Array(3 * BINS);

  constructor(bench: Workbench, references: Reference[]) {
    this.bench = bench;
    this.paths = references.map((reference) => new Path(bench, reference));
    this.tracker = new Tracker(bench, this.paths);
    this.search = new LagSearch(bench);
    this.damper = new Damper(bench);
    this.heard = bench.reserve(FRAME);
    this.error = bench.reserve(2 * ROW);
    this.weight = bench.reserve(ROW);
    this.lessons = bench.reserve(2 * 3 * ROW);
  }

  subtract(samples: Float32Array, from: number, to: number): void {
    const { prediction } = this;
    for (let i = from; i < to; i++) {
      const left = samples[i] - prediction[i];
      samples[i] = Math.abs(samples[i]) >= FULL_SCALE && left * samples[i] < 0 ? 0 : left;
    }
    if (T.post) this.damper.process(samples, from, to);
  }

  tick(heard: Float32Array, phase: number): void {
    const { bench, paths, pathCount, prediction } = this;
    const { heap } = bench;
    if (phase === 0) bench.copy(this.heard, this.heard + BLOCK, BLOCK);
    const at = this.heard + BLOCK + phase * QUANTUM;
    for (let i = 0; i < QUANTUM; i++) {
      heap[at + i] = Math.abs(heard[i]) >= FULL_SCALE && (heard[i] - prediction[i]) * heard[i] < 0 ? prediction[i] : heard[i];
    }
    for (let index = 0; index < pathCount; index++) paths[index].remember(phase);
    if (phase === 3) this.study();
    prediction.fill(0);
    this.damper.tick();
    for (let index = 0; index < pathCount; index++) {
      const path = paths[index];
      path.work(phase, this.lessons + index * 3 * ROW);
      const { gain, next } = path;
      for (let i = 0; i < QUANTUM; i++) prediction[i] += gain * heap[next + i];
    }
    if (phase === 3 && T.post) this.damp();
  }

  private expect(): void {
    const { expected, paths } = this;
    const { heap } = this.bench;
    expected.fill(0);
    for (let index = 0; index < this.pathCount; index++) {
      const path = paths[index];
      const power = path.gain * path.gain;
      const first = path.partition(0) + VARIANCE;
      const sent = path.reference.frame(0) + POWER;
      const rest = path.expected;
      for (let k = 0; k < BINS; k++) expected[k] += power * (heap[rest + k] + heap[first + k] * heap[sent + k]);
    }
  }

  private damp(): void {
    const { expected, recent } = this;
    const { gains } = this.damper;
    const path = this.paths[0];
    this.expect();
    const { beta, target } = T;
    for (let k = 0; k < BINS; k++) {
      let feedback = 0;
      let all = TINY_POWER;
      for (let j = Math.max(0, k - 1); j < Math.min(BINS, k + 2); j++) {
        feedback += expected[j];
        all += recent[j];
      }
      const floor = Math.min(1, target / (path.loopPower * path.review.variance[k] + 1e-9));
      gains[k] = Math.max(floor, Math.max(0, 1 - (beta * feedback) / all));
    }
    this.damper.design();
  }

  private study(): void {
    const { bench, error, weight, noise, expected, pathCount, recent, last, turn } = this;
    const { heap } = bench;
    bench.forwardWindowed(error, this.heard);
    this.tracker.explain(error, pathCount);
    this.expect();
    const { psi, rw, tone } = T;
    for (let k = 0; k < BINS; k++) {
      const re = heap[error + k];
      const im = heap[error + IM + k];
      const power = re * re + im * im + TINY_POWER;
      noise[k] = psi * noise[k] + (1 - psi) * power;
      recent[k] = Math.max(power, 0.5 * recent[k] + 0.5 * power);
      let steady = 1;
      if (tone) {
        const a = last[2 * k], b = last[2 * k + 1];
        const norm = 2 / (power + a * a + b * b);
        turn[3 * k] = 0.85 * turn[3 * k] + 0.15 * norm * (re * a + im * b);
        turn[3 * k + 1] = 0.85 * turn[3 * k + 1] + 0.15 * norm * (im * a - re * b);
        const r = turn[3 * k] ** 2 + turn[3 * k + 1] ** 2;
        steady = 1 + (tone * r * r) / (1.03 - r);
        last[2 * k] = re;
        last[2 * k + 1] = im;
      }
      const smooth = k > 0 && k < BINS - 1 ? 0.5 * noise[k] + 0.25 * (noise[k - 1] + noise[k + 1]) : noise[k];
      heap[weight + k] = 1 / (rw * expected[k] + steady * Math.max(smooth, noise[k]));
    }
    const { direct } = this.paths[0];
    if (direct.present && this.search.follow(error, this.tracker.effect(1))) {
      direct.peakAt += this.search.lag;
      this.tracker.unlock(0);
    }
    this.tracker.correct(error, weight, pathCount);
    for (let index = 0; index < pathCount; index++) {
      const path = this.paths[index];
      const { gain } = path;
      const lesson = this.lessons + index * 3 * ROW;
      path.loopPower = gain * gain;
      const step = T.step * gain;
      for (let k = 0; k < BINS; k++) {
        const share = step * heap[weight + k];
        heap[lesson + k] = share * heap[error + k];
        heap[lesson + IM + k] = share * heap[error + IM + k];
        heap[lesson + WEIGHT + k] = share * gain;
      }
    }
  }
}
