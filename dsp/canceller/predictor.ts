import { QUANTUM } from '../stage.ts';
import {
  BINS,
  BLOCK,
  EARLIEST_TAP,
  FRAME,
  IM,
  INFORMATION,
  LESSON_FLOATS,
  POWER,
  QUANTA_PER_BLOCK,
  ROW,
  VARIANCE,
} from './layout.ts';
import type { Path } from './path.ts';
import type { Reference } from './reference.ts';
import type { Workbench } from './workbench.ts';

const LAST_PHASE = QUANTA_PER_BLOCK - 1;

/**
 * Runs an output through its path, a quantum ahead, and teaches the path the last block's lesson on the way. The first
 * partition is applied in every quantum. The others take the first three quanta of a block, for the block after it.
 */
export class Predictor {
  readonly path: Path;
  readonly reference: Reference;
  /** All before the path's gain: the next quantum, then the last two blocks, whole and of the direct sound alone. */
  readonly next: number;
  readonly predicted: number;
  readonly predictedDirect: number;
  readonly lesson: number;
  private readonly nextDirect: number;
  /** This block's prediction without the first partition, and its variance. */
  private readonly tail: number;
  private readonly tailVariance: number;
  private readonly sum: number;
  private readonly first: number;
  private readonly bench: Workbench;

  constructor(bench: Workbench, path: Path, reference: Reference) {
    this.bench = bench;
    this.path = path;
    this.reference = reference;
    this.next = bench.reserve(QUANTUM);
    this.nextDirect = bench.reserve(QUANTUM);
    this.predicted = bench.reserve(FRAME);
    this.predictedDirect = bench.reserve(FRAME);
    this.lesson = bench.reserve(LESSON_FLOATS);
    this.tail = bench.reserve(BLOCK);
    this.tailVariance = bench.reserve(ROW);
    this.sum = bench.reserve(3 * ROW);
    this.first = bench.reserve(4 * ROW);
  }

  reset(): void {
    const { bench } = this;
    bench.clear(this.next, QUANTUM);
    bench.clear(this.nextDirect, QUANTUM);
    bench.clear(this.predicted, FRAME);
    bench.clear(this.predictedDirect, FRAME);
    bench.clear(this.lesson, LESSON_FLOATS);
    bench.clear(this.tail, BLOCK);
    bench.clear(this.tailVariance, ROW);
    bench.clear(this.sum, 3 * ROW);
  }

  /** The quantum that was predicted has come. */
  remember(phase: number): void {
    const { bench, predicted, predictedDirect } = this;
    if (phase === 0) {
      bench.copy(predicted, predicted + BLOCK, BLOCK);
      bench.copy(predictedDirect, predictedDirect + BLOCK, BLOCK);
    }
    bench.copy(predicted + BLOCK + phase * QUANTUM, this.next, QUANTUM);
    bench.copy(predictedDirect + BLOCK + phase * QUANTUM, this.nextDirect, QUANTUM);
  }

  /** Adds the power by which the block's prediction is expected to miss. */
  addResidue(row: number): void {
    const { bench, path } = this;
    bench.kernel.multiply(
      4 * bench.table,
      4 * (path.partition(0) + VARIANCE),
      4 * (this.reference.frame(0) + POWER),
      BINS,
    );
    bench.heap[bench.factors] = path.gain * path.gain;
    bench.addScaled(row, bench.table, BINS);
    bench.addScaled(row, this.tailVariance, BINS);
  }

  work(phase: number): void {
    const { bench, sum } = this;
    if (phase < LAST_PHASE) {
      this.runThird(phase);
      this.path.keepUp();
    } else {
      bench.copy(this.tailVariance, sum + VARIANCE, BINS);
      bench.inverse(sum);
      bench.copy(this.tail, bench.samples + BLOCK, BLOCK);
      bench.clear(sum, 3 * ROW);
    }
    this.predictNext(phase);
  }

  private runThird(phase: number): void {
    const { path, reference, lesson, sum } = this;
    const { kernel } = this.bench;
    const { count, rebuilding } = path;
    const start = count - (((count * (phase + 1)) / LAST_PHASE) | 0);
    for (let p = count - 1 - (((count * phase) / LAST_PHASE) | 0); p >= Math.max(1, start); p--) {
      const at = 4 * path.partition(p);
      const frame = 4 * reference.frame(p - 1);
      if (rebuilding) kernel.predict(at, frame, 4 * sum);
      else kernel.learnAndPredict(at, 4 * reference.frame(p + 1), 4 * lesson, frame, 4 * sum);
    }
    if (start === 0 && !rebuilding) this.learnFirst();
  }

  /** The first partition's frame overlaps the error's own, which would teach it a lag of zero. So that is cut out. */
  private learnFirst(): void {
    const { bench, first } = this;
    const { heap, kernel, samples, factors } = bench;
    const at = this.path.partition(0);
    bench.clear(first, 4 * ROW);
    heap.fill(1, first + VARIANCE, first + VARIANCE + BINS);
    kernel.learn(4 * first, 4 * this.reference.frame(1), 4 * this.lesson);
    bench.inverse(first);
    bench.clear(samples + BLOCK, BLOCK);
    bench.clear(samples, EARLIEST_TAP);
    bench.forward(first, samples);
    kernel.multiply(4 * first, 4 * first, 4 * (at + VARIANCE), BINS);
    kernel.multiply(4 * (first + IM), 4 * (first + IM), 4 * (at + VARIANCE), BINS);
    heap[factors] = 1;
    bench.addScaled(at, first, BINS);
    bench.addScaled(at + IM, first + IM, BINS);
    bench.addScaled(at + INFORMATION, first + INFORMATION, BINS);
  }

  private predictNext(phase: number): void {
    const { bench, next, nextDirect, path, reference } = this;
    const { samples, table } = bench;
    path.direct.predict(nextDirect, reference);
    bench.clear(table, 3 * ROW);
    bench.kernel.predict(4 * path.partition(0), 4 * reference.frame(phase === LAST_PHASE ? -1 : 0), 4 * table);
    bench.inverse(table);
    bench.copy(next, samples + FRAME - QUANTUM, QUANTUM);
    bench.heap[bench.factors] = 1;
    bench.addScaled(next, this.tail + ((phase + 1) % QUANTA_PER_BLOCK) * QUANTUM, QUANTUM);
    bench.addScaled(next, nextDirect, QUANTUM);
  }
}
