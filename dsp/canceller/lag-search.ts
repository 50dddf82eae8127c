import { BINS, FRAME, IM, ROW } from './layout.ts';
import { T } from './tuning.ts';
import type { Workbench } from './workbench.ts';

export class LagSearch {
  lag = 0.5;
  private readonly bench: Workbench;
  private readonly sum: number;
  private variance = 0.5;
  constructor(bench: Workbench) {
    this.bench = bench;
    this.sum = bench.reserve(2 * ROW);
    this.variance = 0;
  }

  follow(error: number, direct: number): boolean {
    const { bench, sum } = this;
    const { heap, samples } = bench;
    const kept = T.skeep;
    for (let k = 1; k < 400; k++) {
      const a = heap[direct + k], b = heap[direct + IM + k];
      const c = heap[error + k] + a, d = heap[error + IM + k] + b;
      const scale = 1 / Math.sqrt((a * a + b * b) * (c * c + d * d) + 1e-60);
      heap[sum + k] = kept * heap[sum + k] + scale * (a * c + b * d);
      heap[sum + IM + k] = kept * heap[sum + IM + k] + scale * (a * d - b * c);
    }
    this.variance = kept * kept * this.variance + 400;
    bench.inverse(sum);
    let best = 0;
    let near = 0;
    for (let lag = -200; lag <= 200; lag++) {
      const value = heap[samples + (lag & (FRAME - 1))];
      if (value > heap[samples + (best & (FRAME - 1))]) best = lag;
      if (Math.abs(lag) <= 1) near = Math.max(near, value);
    }
    const peak = heap[samples + (best & (FRAME - 1))];
    if (BINS * peak < T.seek * Math.sqrt(this.variance) || peak < 1.5 * near) return false;
    this.lag = best;
    bench.clear(sum, 2 * ROW);
    this.variance = 0;
    return true;
  }
}
