import type { DirectSound } from './direct-sound.ts';
import { BINS, BLOCK, EARLIEST_TAP, FRAME, ROW, SEARCHED_PARTITIONS, WINDOWED } from './layout.ts';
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
  private pinnedVariance = 0.5;
  private readonly pinnedCross: number;
  private variance = 0.5;
  private read = 0;
  private deafBlocks = 0;
  private signed = false;
  private readonly scores = new Float64Array(SEARCHED_PARTITIONS);
  private readonly places = new Float64Array(SEARCHED_PARTITIONS);
  private readonly novelty: Novelty;
  private readonly crosses: number;
  private readonly bench: Workbench;
  private readonly reference: Reference;

  constructor(bench: Workbench, reference: Reference) {
    this.bench = bench;
    this.reference = reference;
    this.novelty = new Novelty(bench);
    this.pinnedCross = bench.reserve(2 * ROW);
    this.crosses = bench.reserve(SEARCHED_PARTITIONS * 2 * ROW);
  }

  restart(): void {
    this.bench.clear(this.crosses, SEARCHED_PARTITIONS * 2 * ROW);
    this.variance = this.read = 0;
    this.found = false;
  }

  /** Once a block. A known direct sound is looked for by its shape. */
  hear(heard: number, direct: DirectSound | null): void {
    const { heap, kernel, table, factors } = this.bench;
    this.novelty.hear(heard, SEARCHED_BINS);
    this.signed = direct !== null;
    if (this.deafBlocks > 0) {
      this.deafBlocks--;
      return;
    }
    if (direct) {
      this.bench.clear(table, 2 * ROW);
      kernel.correlate(4 * table, 4 * direct.spectrum, 4 * heard, 4 * this.novelty.row, 4 * factors, SEARCHED_BINS);
    }
    heap[factors] = this.kept;
    for (let p = 0; p < SEARCHED_PARTITIONS; p++) this.correlate(this.crosses + p * 2 * ROW, p, direct ? table : heard);
    this.variance = this.kept * this.kept * this.variance + this.novelty.squares;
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
    if (!clear) return;
    this.familiar[1] = this.peakAt;
    this.restart();
    this.deafBlocks = 1;
  }

  /** From now on the winner is also scored by itself, with a short memory. */
  pin(): void {
    this.pinnedAt = Math.round(this.peakAt);
    this.pinnedSign = Math.sign(this.score);
    this.pinnedVariance = 0;
    this.bench.clear(this.pinnedCross, 2 * ROW);
  }

  /** Once a block, after `hear`. */
  scorePinned(heard: number): void {
    const { heap, samples, factors } = this.bench;
    heap[factors] = PINNED_KEPT;
    this.correlate(this.pinnedCross, (this.pinnedAt / BLOCK) | 0, heard);
    this.pinnedVariance = PINNED_KEPT * PINNED_KEPT * this.pinnedVariance + this.novelty.squares;
    this.bench.inverse(this.pinnedCross);
    this.pinnedScore =
      (this.pinnedSign * BINS * heap[samples + (this.pinnedAt % BLOCK)]) / Math.sqrt(this.pinnedVariance);
  }

  private correlate(cross: number, p: number, heard: number): void {
    const { kernel, factors } = this.bench;
    const sent = this.reference.frame(p) + WINDOWED;
    kernel.correlate(4 * cross, 4 * sent, 4 * heard, 4 * this.novelty.row, 4 * factors, SEARCHED_BINS);
  }

  private readPartition(p: number): void {
    const { heap, samples } = this.bench;
    this.bench.inverse(this.crosses + p * 2 * ROW);
    const first = p === 0 ? EARLIEST_TAP : 0;
    let best = first;
    let peak = 0;
    let energy = 0;
    for (let i = first; i < BLOCK; i++) {
      const value = this.signed ? heap[samples + i] : Math.abs(heap[samples + i]);
      energy += value * value;
      if (value <= peak) continue;
      peak = value;
      best = i;
    }
    const before = heap[samples + ((best - 1) & (FRAME - 1))];
    const top = heap[samples + best];
    const after = heap[samples + best + 1];
    const offset = (0.5 * (before - after)) / (before - 2 * top + after);
    this.places[p] = p * BLOCK + best + (Math.abs(offset) <= 0.5 ? offset : 0);
    // Steady tones agree with themselves at every delay, which shows as a higher floor.
    this.scores[p] = top / Math.sqrt(Math.max(this.variance / (BINS * BINS), energy / (BLOCK - first), 1e-9));
  }
}
