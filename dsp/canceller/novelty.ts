import { BINS, BLOCK, ROW } from './layout.ts';
import type { Workbench } from './workbench.ts';

/** From 190 Hz to 3.7 kHz. */
const [FIRST_VOICE_BIN, LAST_VOICE_BIN] = [4, 80];
const SHORTEST_PERIOD = 40;
/** What the best of so many delays scores in noise. */
const CHANCE_SCORE = 2.5;

/**
 * How much news each bin of a signal brings. A held note agrees with its own past at every delay, block after block,
 * and would pass for a loop if each block counted as a fresh witness.
 */
export class Novelty {
  /** By bin, from nearly 0 to 1. */
  readonly row: number;
  /** The same for a search among delays, and its sum over the bins that were asked for. */
  readonly searchRow: number;
  searchSum = 0.5;
  /** The mean in the range of voices, over about a second. It is near 0.87 for speech, and under 0.75 for music. */
  usual = 0.9;
  private readonly bench: Workbench;

  constructor(bench: Workbench) {
    this.bench = bench;
    this.row = bench.reserve(7 * ROW);
    this.searchRow = bench.reserve(ROW);
  }

  hear(spectrum: number, bins: number): void {
    const { heap, kernel } = this.bench;
    kernel.novelty(4 * this.row, 4 * spectrum);
    this.weighForSearch(spectrum, bins);
    let sum = 0;
    for (let k = FIRST_VOICE_BIN; k < LAST_VOICE_BIN; k++) sum += heap[this.row + k];
    this.usual += 0.01 * (sum / (LAST_VOICE_BIN - FIRST_VOICE_BIN) - this.usual);
  }

  /** A voiced block matches itself after every pitch period, however fresh it is. */
  private weighForSearch(spectrum: number, bins: number): void {
    const { bench, searchRow } = this;
    const { heap, kernel, table, samples } = bench;
    kernel.comb(4 * table, 4 * spectrum, 4 * searchRow, bins);
    bench.inverse(table);
    let peak = 0;
    for (let lag = SHORTEST_PERIOD; lag < BLOCK; lag++) peak = Math.max(peak, heap[samples + lag]);
    const voicing = Math.max(0, (BINS * peak) / Math.sqrt(bins) - CHANCE_SCORE);
    bench.clear(searchRow, ROW);
    heap[bench.factors] = 1 / (1 + voicing * voicing);
    bench.addScaled(searchRow, this.row, BINS);
    let sum = 0;
    for (let at = searchRow; at < searchRow + bins; at++) sum += heap[at];
    this.searchSum = sum;
  }
}
