import { QUANTUM } from '../stage.ts';
import { FRAME } from './layout.ts';
import type { Workbench } from './workbench.ts';

/** No bin is turned down further than to leave this mean power gain in its loop. */
export const STABLE_LOOP_POWER = 0.1;
const TAPS = 256;

/**
 * Turns down, for a moment, the frequencies at which the input is mostly feedback that the model has missed. It is a
 * minimum-phase filter, so it adds no latency, and a plain wire while the model is good enough.
 */
export class Damper {
  private readonly bench: Workbench;
  private readonly history: number;
  private readonly out: number;
  /** Folds a cepstrum onto its causal half, and smooths it. */
  private readonly lifter: number;
  private taps: number;
  private oldTaps: number;
  private wire = true;
  private fading = false;

  constructor(bench: Workbench) {
    this.bench = bench;
    this.history = bench.reserve(TAPS + QUANTUM);
    this.taps = bench.reserve(TAPS);
    this.oldTaps = bench.reserve(TAPS);
    this.out = bench.reserve(QUANTUM);
    this.lifter = bench.reserve(FRAME);
    bench.heap[this.taps] = bench.heap[this.lifter] = 1;
    for (let i = 1; i < TAPS; i++) bench.heap[this.lifter + i] = 1 + Math.cos((Math.PI * i) / TAPS);
  }

  process(samples: Float32Array, from: number, to: number): void {
    const { heap, kernel } = this.bench;
    const { out } = this;
    const now = this.history + TAPS;
    for (let i = from; i < to; i++) heap[now + i] = samples[i];
    if (!this.wire) {
      kernel.convolve(4 * out, 4 * now, 4 * this.taps, TAPS, QUANTUM);
      for (let i = from; i < to; i++) samples[i] = heap[out + i];
    }
    if (!this.fading) return;
    kernel.convolve(4 * out, 4 * now, 4 * this.oldTaps, TAPS, QUANTUM);
    for (let i = from; i < to; i++) samples[i] += (heap[out + i] - samples[i]) * (1 - i / QUANTUM);
  }

  tick(): void {
    this.bench.copy(this.history, this.history + QUANTUM, TAPS);
    this.fading = false;
  }

  /** `loop` is the power gain, by bin, of the loop that the model leaves. */
  design(levels: number, loop: number): void {
    const { bench } = this;
    const { heap, kernel, table, samples, factors } = bench;
    heap[factors] = STABLE_LOOP_POWER;
    kernel.dampingLog(4 * table, 4 * levels, 4 * loop, 4 * factors);
    bench.inverse(table);
    kernel.multiply(4 * samples, 4 * samples, 4 * this.lifter, FRAME);
    bench.forward(table, samples);
    kernel.exponentiate(4 * table);
    bench.inverse(table);
    this.swap();
    bench.copy(this.taps, samples, TAPS);
    this.wire = false;
  }

  open(): void {
    if (this.wire) return;
    this.swap();
    this.bench.clear(this.taps, TAPS);
    this.bench.heap[this.taps] = 1;
    this.wire = true;
  }

  private swap(): void {
    const old = this.taps;
    this.taps = this.oldTaps;
    this.oldTaps = old;
    this.fading = true;
  }
}
