import type { DirectSound } from './direct-sound.ts';
import { BINS, BLOCK, EARLIEST_TAP, ROW, SEARCHED_PARTITIONS, WINDOWED } from './layout.ts';
import { Novelty } from './novelty.ts';
import type { Reference } from './reference.ts';
import type { Workbench } from './workbench.ts';

/** Scores in standard errors. Where the loudspeaker was last heard, less will do. */
const CLEAR_SCORE = 6.5;
const FAMILIAR_SCORE = 4.5;
/** Up to 14 kHz, which any loudspeaker and microphone pass. */
const SEARCHED_BINS = 300;
/** A held note comes back after each of its periods. A loudspeaker has few rivals. */
const RIVAL_SHARE = 0.6;
const MOST_RIVALS = 3;
const TRIAL_SWEEPS = 25;
/** A voice matches itself a pitch period later, strongly but briefly. So no block may say more than this. */
const MOST_BLOCK_SCORE = 2;
const PINNED_KEPT = 0.96;

/**
 * Listens for the loudspeaker in an input, at every delay up to a quarter of a second. It compares phases alone, so
 * the room's own noise, going round the loop, serves as well as a voice.
 */
export class Locator {
  /** Set when a sweep over all delays has ended with a clear winner. */
  found = false;
  /** In taps of the model, with its fraction. */
  peakAt = 0.5;
  /** In standard errors. Negative for a loop that is wired the other way round. */
  score = 0.5;
  /** The share of the evidence that lasts from one block to the next. */
  kept = 0.5;
  /** Where the loudspeaker was before, and where it last seemed to be. */
  readonly familiar = new Float64Array(2);
  pinnedAt = 0;
  pinnedScore = 0.5;
  private pinnedSign = 1;
  private variance = 0.5;
  private read = 0;
  private sweeps = 0;
  private deafBlocks = 0;
  private signed = false;
  private readonly scores = new Float64Array(SEARCHED_PARTITIONS);
  private readonly places = new Float64Array(SEARCHED_PARTITIONS);
  private readonly novelty: Novelty;
  /** The evidence for each tap. */
  private readonly sums: number;
  private readonly cross: number;
  private readonly bench: Workbench;
  private readonly reference: Reference;

  constructor(bench: Workbench, reference: Reference) {
    this.bench = bench;
    this.reference = reference;
    this.novelty = new Novelty(bench);
    this.cross = bench.reserve(2 * ROW);
    this.sums = bench.reserve(SEARCHED_PARTITIONS * BLOCK);
  }

  restart(): void {
    this.bench.clear(this.sums, SEARCHED_PARTITIONS * BLOCK);
    this.variance = this.read = 0;
    this.found = false;
  }

  /** Once a block. A known direct sound is looked for by its shape. */
  hear(heard: number, direct: DirectSound | null): void {
    const { kernel, table, factors } = this.bench;
    this.novelty.hear(heard, SEARCHED_BINS);
    this.signed = direct !== null;
    if (this.deafBlocks > 0) {
      this.deafBlocks--;
      return;
    }
    if (direct) {
      this.bench.clear(table, 2 * ROW);
      kernel.correlate(
        4 * table,
        4 * direct.spectrum,
        4 * heard,
        4 * this.novelty.searchRow,
        4 * factors,
        SEARCHED_BINS,
      );
    }
    for (let p = 0; p < SEARCHED_PARTITIONS; p++) this.gather(p, direct ? table : heard);
    this.variance = this.kept * this.kept * (this.variance - 1) + 1;
  }

  /** A quantum's share of the sweep. */
  sweep(): void {
    this.found = false;
    for (let n = 0; n < 2; n++) this.readPartition(this.read++);
    if (this.read < SEARCHED_PARTITIONS) return;
    this.read = 0;
    const { scores } = this;
    let best = 0;
    for (let p = 1; p < SEARCHED_PARTITIONS; p++) if (Math.abs(scores[p]) > Math.abs(scores[best])) best = p;
    this.score = scores[best];
    this.peakAt = this.places[best];
    let rivals = 0;
    for (let p = 0; p < SEARCHED_PARTITIONS; p++) {
      if (p !== best && Math.abs(scores[p]) > RIVAL_SHARE * Math.abs(this.score)) rivals++;
    }
    this.found = Math.abs(this.score) > CLEAR_SCORE && rivals <= MOST_RIVALS;
    if (this.signed) this.insist();
  }

  /** Moving a model to a wrong place costs dearly, so a new place has to show again on fresh evidence. */
  private insist(): void {
    const clear = this.found;
    for (let n = 0; n < 2; n++) {
      const p = (this.familiar[n] / BLOCK) | 0;
      this.found = this.scores[p] > FAMILIAR_SCORE && Math.abs(this.places[p] - this.familiar[n]) < 2.5;
      if (!this.found) continue;
      this.peakAt = this.places[p];
      return;
    }
    if (++this.sweeps > TRIAL_SWEEPS) this.familiar[1] = 0;
    if (!clear) return;
    this.sweeps = 0;
    this.familiar[1] = this.peakAt;
    this.restart();
    this.deafBlocks = 1;
  }

  /** From now on the winner is also scored by itself, with a short memory. */
  pin(): void {
    this.pinnedAt = Math.round(this.peakAt);
    this.pinnedSign = Math.sign(this.score);
    this.pinnedScore = 0;
  }

  private gather(p: number, heard: number): void {
    const { bench, novelty, cross } = this;
    const { heap, kernel, factors, samples } = bench;
    heap[factors] = 0;
    const sent = this.reference.frame(p) + WINDOWED;
    kernel.correlate(4 * cross, 4 * sent, 4 * heard, 4 * novelty.searchRow, 4 * factors, SEARCHED_BINS);
    bench.inverse(cross);
    const scale = BINS / Math.sqrt(novelty.searchSum);
    // This keeps the variance of the sums at 1.
    const share = Math.sqrt(1 - this.kept * this.kept);
    heap[factors] = this.kept;
    heap[factors + 1] = share * scale;
    heap[factors + 2] = share * MOST_BLOCK_SCORE;
    kernel.addClipped(4 * (this.sums + p * BLOCK), 4 * samples, 4 * factors, BLOCK);
    if (p !== ((this.pinnedAt / BLOCK) | 0)) return;
    const score = Math.max(
      -MOST_BLOCK_SCORE,
      Math.min(MOST_BLOCK_SCORE, scale * heap[samples + (this.pinnedAt % BLOCK)]),
    );
    this.pinnedScore =
      PINNED_KEPT * this.pinnedScore + Math.sqrt(1 - PINNED_KEPT ** 2) * this.pinnedSign * score + 1e-12;
  }

  private readPartition(p: number): void {
    const { heap } = this.bench;
    const first = this.sums + (p === 0 ? EARLIEST_TAP : p * BLOCK);
    const end = this.sums + (p + 1) * BLOCK;
    let best = first;
    let peak = 0;
    let energy = 0;
    for (let i = first; i < end; i++) {
      const value = this.signed ? heap[i] : Math.abs(heap[i]);
      energy += value * value;
      if (value <= peak) continue;
      peak = value;
      best = i;
    }
    const offset = (0.5 * (heap[best - 1] - heap[best + 1])) / (heap[best - 1] - 2 * heap[best] + heap[best + 1]);
    this.places[p] = best - this.sums + (Math.abs(offset) <= 0.5 ? offset : 0);
    // Steady tones agree with themselves at every delay, which shows as a higher floor.
    this.scores[p] = heap[best] / Math.sqrt(Math.max(this.variance, energy / (end - first), 1e-9));
  }
}
