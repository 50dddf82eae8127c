import { ROW } from './layout.ts';
import type { Workbench } from './workbench.ts';

/** From 190 Hz to 3.7 kHz. */
const [FIRST_VOICE_BIN, LAST_VOICE_BIN] = [4, 80];

/**
 * How much news each bin of a signal brings. A held note agrees with its own past at every delay, block after block,
 * and would pass for a loop if each block counted as a fresh witness.
 */
export class Novelty {
  /** By bin, from nearly 0 to 1. */
  readonly row: number;
  /** The sum of their squares, over the bins that were asked for. */
  squares = 0.5;
  /** The mean in the range of voices, over about a second. It is near 0.87 for speech, and under 0.75 for music. */
  usual = 0.9;
  private readonly bench: Workbench;

  constructor(bench: Workbench) {
    this.bench = bench;
    this.row = bench.reserve(7 * ROW);
  }

  hear(spectrum: number, bins: number): void {
    const { heap, kernel } = this.bench;
    kernel.novelty(4 * this.row, 4 * spectrum);
    let squares = 0;
    for (let at = this.row; at < this.row + bins; at++) squares += heap[at] * heap[at];
    this.squares = squares;
    let sum = 0;
    for (let k = FIRST_VOICE_BIN; k < LAST_VOICE_BIN; k++) sum += heap[this.row + k];
    this.usual += 0.01 * (sum / (LAST_VOICE_BIN - FIRST_VOICE_BIN) - this.usual);
  }
}
