import { QUANTUM } from '../stage.ts';
import { BINS, FRAME, IM } from './layout.ts';
import { T } from './tuning.ts';
import type { Workbench } from './workbench.ts';

const TAPS = 256;

export class Damper {
  /** Wanted power gain by bin. */
  readonly gains = new Float32Array(BINS + 1).fill(1);
  private readonly bench: Workbench;
  private readonly history: number;
  private taps: number;
  private oldTaps: number;
  private readonly out: number;
  private fading = false;

  constructor(bench: Workbench) {
    this.bench = bench;
    this.history = bench.reserve(TAPS + QUANTUM);
    this.taps = bench.reserve(TAPS);
    this.oldTaps = bench.reserve(TAPS);
    this.out = bench.reserve(2 * QUANTUM);
    bench.heap[this.taps] = 1;
  }

  process(samples: Float32Array, from: number, to: number): void {
    const { heap, kernel } = this.bench;
    const { out } = this;
    const now = this.history + TAPS;
    for (let i = from; i < to; i++) heap[now + i] = samples[i];
    kernel.convolve(4 * out, 4 * now, 4 * this.taps, TAPS, QUANTUM);
    for (let i = from; i < to; i++) samples[i] = heap[out + i];
    if (!this.fading) return;
    kernel.convolve(4 * out, 4 * now, 4 * this.oldTaps, TAPS, QUANTUM);
    for (let i = from; i < to; i++) samples[i] += (heap[out + i] - samples[i]) * (1 - i / QUANTUM);
  }

  tick(): void {
    this.bench.copy(this.history, this.history + QUANTUM, TAPS);
    this.fading = false;
  }

  design(): void {
    const { bench, gains } = this;
    const { heap, table, samples } = bench;
    for (let k = 0; k < BINS; k++) {
      heap[table + k] = 0.5 * Math.log(gains[k]);
      heap[table + IM + k] = 0;
    }
    bench.inverse(table);
    for (let i = 1; i < TAPS; i++) heap[samples + i] *= 1 + Math.cos((Math.PI * i) / TAPS);
    bench.clear(samples + TAPS, FRAME - TAPS);
    bench.forward(table, samples);
    for (let k = 0; k <= BINS; k++) {
      const size = Math.exp(heap[table + k]);
      const angle = heap[table + IM + k];
      heap[table + k] = size * Math.cos(angle);
      heap[table + IM + k] = size * Math.sin(angle);
    }
    bench.inverse(table);
    const old = this.taps;
    this.taps = this.oldTaps;
    this.oldTaps = old;
    bench.copy(this.taps, samples, TAPS);
    this.fading = true;
  }
}
