import { QUANTUM } from '../stage.ts';
import { BLOCK, EARLIEST_TAP, FIRST_LAG, FRAME, ROW, SEARCHED_PARTITIONS } from './layout.ts';
import type { Reference } from './reference.ts';
import { SINC_REACH, type Workbench } from './workbench.ts';

/** Taps that count as direct sound, and how many of them come before the peak. */
const LENGTH = 152;
const LEAD = 32;
const SPREAD = LENGTH + 2 * SINC_REACH;
const MARGIN = 4 * SINC_REACH;
export const LATEST_PEAK = SEARCHED_PARTITIONS * BLOCK;

/**
 * The first 3 ms of a path, kept apart from the rest of its model. When the microphone moves, these taps keep their
 * shape and only slide, so one number follows what hundreds of taps could not.
 */
export class DirectSound {
  present = false;
  /** In taps of the model, with its fraction. */
  peakAt = 0.5;
  /** Samples a block. */
  speed = 0.5;
  /** Of its shape, with the peak at time zero. */
  readonly spectrum: number;
  readonly power: number;
  private readonly bench: Workbench;
  private readonly shape: number;
  private readonly taps: number;
  private readonly piece: number;

  constructor(bench: Workbench) {
    this.bench = bench;
    this.shape = bench.reserve(LENGTH + 2 * MARGIN) + MARGIN;
    this.piece = bench.reserve(LENGTH + 2 * MARGIN) + MARGIN;
    this.taps = bench.reserve(SPREAD);
    this.spectrum = bench.reserve(2 * ROW);
    this.power = bench.reserve(ROW);
    this.forget();
  }

  forget(): void {
    this.present = false;
    this.speed = 0;
    this.bench.clear(this.power, ROW);
    this.bench.clear(this.shape, LENGTH);
  }

  /** Starts empty: `absorb` fills it. */
  adopt(peakAt: number): void {
    this.forget();
    this.present = true;
    this.peakAt = peakAt;
  }

  /** Moves its taps out of a partition's, which start at tap `first` of the model. The sum stays the same. */
  absorb(partitionTaps: number, first: number): void {
    const start = Math.round(this.peakAt) - LEAD - first;
    if (!this.present || start >= BLOCK || start + LENGTH <= 0) return;
    const { bench, piece, shape } = this;
    const { heap, samples } = bench;
    bench.clear(piece, LENGTH);
    for (let i = Math.max(0, -start); i < Math.min(LENGTH, BLOCK - start); i++) {
      heap[piece + i] = heap[partitionTaps + start + i];
      heap[partitionTaps + start + i] = 0;
    }
    bench.line[0] = this.peakAt - Math.round(this.peakAt);
    bench.slide(samples, piece, SPREAD);
    for (let i = 0; i < LENGTH; i++) heap[shape + i] += heap[samples + i];
    bench.clear(samples, FRAME);
    bench.copy(samples, shape + LEAD, LENGTH - LEAD);
    bench.copy(samples + FRAME - LEAD, shape, LEAD);
    bench.forward(this.spectrum, samples);
    bench.kernel.power(4 * this.power, 4 * this.spectrum);
  }

  /** By the share that is in the bench's first factor. */
  grow(): void {
    this.bench.addScaled(this.shape, this.shape, LENGTH);
  }

  /** Its share of the next quantum. */
  predict(output: number, reference: Reference): void {
    const { bench, taps } = this;
    if (!this.present) {
      bench.clear(output, QUANTUM);
      return;
    }
    this.peakAt = Math.max(EARLIEST_TAP, Math.min(LATEST_PEAK, this.peakAt + (this.speed * QUANTUM) / BLOCK));
    bench.line[0] = Math.round(this.peakAt) - this.peakAt - SINC_REACH;
    bench.slide(taps, this.shape, SPREAD);
    bench.kernel.convolve(4 * output, 4 * (reference.end - FIRST_LAG - this.firstTap()), 4 * taps, SPREAD, QUANTUM);
  }

  private firstTap(): number {
    return Math.round(this.peakAt) - LEAD - SINC_REACH;
  }
}
