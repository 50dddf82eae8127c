import { ROW } from './layout.ts';
import { T } from './tuning.ts';
import type { Workbench } from './workbench.ts';

/**
 * How much news each bin of a signal brings. A held note agrees with its own past at every delay, block after block,
 * and would pass for a loop if each block counted as a fresh witness.
 */
export class Novelty {
  /** By bin, from nearly 0 to 1. */
  readonly row: number;
  /** The sum of their squares, over the bins that were asked for. */
  squares = 0.5;
  private readonly bench: Workbench;

  constructor(bench: Workbench) {
    this.bench = bench;
    this.row = bench.reserve(7 * ROW);
  }

  hear(spectrum: number, bins: number): void {
    const { heap, kernel, factors } = this.bench;
    heap[factors] = T.nkeep;
    heap[factors + 1] = T.nk;
    heap[factors + 2] = T.nfloor;
    kernel.novelty(4 * this.row, 4 * spectrum, 4 * factors);
    let squares = 0;
    for (let at = this.row; at < this.row + bins; at++) squares += heap[at] * heap[at];
    this.squares = squares;
  }
}
