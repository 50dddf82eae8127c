import { QUANTUM } from '../stage.ts';
import { DirectSound, EARLIEST_PEAK, LATEST_PEAK } from './direct-sound.ts';
import { BINS, BLOCK, FIRST_LAG, FRAME, MOST_PARTITIONS, PARTITION_FLOATS, ROW, VARIANCE } from './layout.ts';
import type { Reference } from './reference.ts';
import { Review, USUAL_FLIGHT } from './review.ts';
import { T } from './tuning.ts';
import type { Workbench } from './workbench.ts';

const MOST_TAPS = MOST_PARTITIONS * BLOCK;
const MARGIN = 2 * BLOCK;
const REBUILT_PER_QUANTUM = 4;

/** The model of the way from one output to one input. */
export class Path {
  /** The fader, as a factor on the whole model. */
  gain = 0.5;
  /** What a power of 1 in the model is to the loop: the fader and the box's own gain, squared. */
  loopPower = 0.5;
  count = 0;
  learning = true;
  directPartition = 0;
  /** The tap at which the sound left the loudspeaker. */
  origin = 0;
  readonly direct: DirectSound;
  readonly review: Review;
  /** Before `gain`: the next quantum, and the last two blocks, in all and of the direct sound alone. */
  readonly next: number;
  readonly predicted: number;
  readonly predictedDirect: number;
  /** The variance of this block's prediction, without the first partition's, by bin. */
  readonly expected: number;
  readonly reference: Reference;
  private readonly nextDirect: number;
  private readonly bench: Workbench;
  private readonly partitions: number;
  private readonly sum: number;
  private readonly tail: number;
  private taps: number;
  private spareTaps: number;
  private reviewed = 0;
  private reviewsDue = 0.5;
  /** While under `count`, the model is being rebuilt from `taps`, moved by `delay` and `stretch`. */
  private rebuilt = MOST_PARTITIONS;
  private delay = 0.5;
  private stretch = 0.5;
  private doubt: Float32Array | null = null;
  private readonly doubts = new Float32Array(BINS);
  warps = 0;

  constructor(bench: Workbench, reference: Reference) {
    this.bench = bench;
    this.reference = reference;
    this.direct = new DirectSound(bench);
    this.review = new Review(bench, this);
    this.next = bench.reserve(QUANTUM);
    this.nextDirect = bench.reserve(QUANTUM);
    this.predicted = bench.reserve(FRAME);
    this.predictedDirect = bench.reserve(FRAME);
    this.expected = bench.reserve(ROW);
    this.sum = bench.reserve(3 * ROW);
    this.tail = bench.reserve(BLOCK);
    this.partitions = bench.reserve(MOST_PARTITIONS * PARTITION_FLOATS);
    this.taps = bench.reserve(MOST_TAPS + 2 * MARGIN) + MARGIN;
    this.spareTaps = bench.reserve(MOST_TAPS + 2 * MARGIN) + MARGIN;
  }

  partition(p: number): number {
    return this.partitions + p * PARTITION_FLOATS;
  }

  load(response: Float32Array | null, count: number): void {
    const { bench } = this;
    this.count = count;
    this.gain = this.loopPower = 1;
    bench.clear(this.taps, MOST_TAPS);
    if (response) bench.heap.set(response.subarray(FIRST_LAG, FIRST_LAG + count * BLOCK), this.taps);
    this.direct.forget();
    this.review.drift.reset();
    this.review.power.fill(0);
    this.findDirect();
    this.doubt = this.doubts.fill(response ? T.p0 : 1);
    this.move(0, 0);
  }

  private move(delay: number, stretch: number): void {
    this.delay = delay;
    this.stretch = stretch;
    this.rebuilt = 0;
    this.review.startRound();
    this.review.aligner.reset();
    this.review.drift.excess.fill(0);
    this.review.drift.scales.fill(1);
  }

  private findDirect(): void {
    const { heap } = this.bench;
    const { taps, direct } = this;
    let peak = EARLIEST_PEAK;
    let energy = 0;
    const end = Math.min(LATEST_PEAK, this.count * BLOCK);
    for (let i = EARLIEST_PEAK; i < end; i++) if (Math.abs(heap[taps + i]) > Math.abs(heap[taps + peak])) peak = i;
    for (let i = peak - BLOCK; i < peak + BLOCK; i++) energy += heap[taps + i] ** 2;
    if (T.direct && !direct.present && heap[taps + peak] ** 2 > (30 * energy) / FRAME) direct.adopt(peak);
  }

  /** Makes a partition a true piece of impulse response again. Lessons leave a little that wraps round. */
  constrain(p: number): void {
    const { bench } = this;
    bench.inverse(this.partition(p));
    bench.copy(this.taps + p * BLOCK, bench.samples, BLOCK);
    this.transform(p, this.taps + p * BLOCK);
  }

  private transform(p: number, taps: number): void {
    const { bench } = this;
    this.direct.absorb(taps, p * BLOCK);
    bench.copy(bench.samples, taps, BLOCK);
    bench.clear(bench.samples + BLOCK, BLOCK);
    bench.forward(this.partition(p), bench.samples);
  }

  remember(phase: number): void {
    const { bench, predicted, predictedDirect } = this;
    if (phase === 0) {
      bench.copy(predicted, predicted + BLOCK, BLOCK);
      bench.copy(predictedDirect, predictedDirect + BLOCK, BLOCK);
    }
    bench.copy(predicted + BLOCK + phase * QUANTUM, this.next, QUANTUM);
    bench.copy(predictedDirect + BLOCK + phase * QUANTUM, this.nextDirect, QUANTUM);
  }

  work(phase: number, lesson: number): void {
    const { bench, reference, count, sum } = this;
    const { kernel } = bench;
    const rebuilding = this.rebuilt < count;
    if (phase < 3) {
      const end = count - (((count * phase) / 3) | 0);
      const start = count - (((count * (phase + 1)) / 3) | 0);
      for (let p = end - 1; p >= start; p--) {
        const at = 4 * this.partition(p);
        if (!rebuilding && p > 0) kernel.learn(at, 4 * reference.frame(p + 1), 4 * lesson, BINS);
        else if (!rebuilding && T.first) this.learnFirst(lesson);
        if (p > 0) kernel.predict(at, 4 * reference.frame(p - 1), 4 * sum, BINS);
      }
      if (rebuilding) this.rebuild();
      else this.reviewSome();
    } else {
      bench.copy(this.expected, sum + VARIANCE, BINS);
      bench.inverse(sum);
      bench.copy(this.tail, bench.samples + BLOCK, BLOCK);
      bench.clear(sum, 3 * ROW);
    }
    this.predictNext(phase);
  }

  /** The first partition's frame overlaps the error's own, which would teach it a lag of zero. */
  private learnFirst(lesson: number): void {
    const { bench } = this;
    const { heap, table, samples } = bench;
    const frame = this.reference.frame(1);
    const at = this.partitions;
    for (let k = 0; k < BINS; k++) {
      const re = heap[frame + 2 * ROW + k];
      const im = heap[frame + 3 * ROW + k];
      heap[table + k] = re * heap[lesson + k] + im * heap[lesson + ROW + k];
      heap[table + ROW + k] = re * heap[lesson + ROW + k] - im * heap[lesson + k];
      heap[at + 3 * ROW + k] += heap[frame + 4 * ROW + k] * heap[lesson + 2 * ROW + k];
    }
    bench.inverse(table);
    bench.clear(samples + BLOCK, BLOCK);
    bench.clear(samples, 96);
    bench.forward(table, samples);
    for (let k = 0; k < BINS; k++) {
      heap[at + k] += heap[at + VARIANCE + k] * heap[table + k];
      heap[at + ROW + k] += heap[at + VARIANCE + k] * heap[table + ROW + k];
    }
  }

  private predictNext(phase: number): void {
    const { bench, next, nextDirect } = this;
    const { heap, samples, table } = bench;
    this.direct.predict(nextDirect, this.reference);
    bench.clear(table, 3 * ROW);
    bench.kernel.predict(4 * this.partitions, 4 * this.reference.frame(phase === 3 ? -1 : 0), 4 * table, BINS);
    bench.inverse(table);
    const tail = this.tail + ((phase + 1) % 4) * QUANTUM;
    for (let i = 0; i < QUANTUM; i++) {
      heap[next + i] = heap[samples + FRAME - QUANTUM + i] + heap[tail + i] + heap[nextDirect + i];
    }
  }

  private reviewSome(): void {
    const { review, direct } = this;
    for (this.reviewsDue += this.count / (3 * T.sweep); this.reviewsDue >= 1; this.reviewsDue--) {
      review.visit(this.reviewed++);
      if (this.reviewed < this.count) continue;
      this.reviewed = 0;
      review.endRound();
      review.drift.conclude();
      if (!direct.present) this.findDirect();
      this.locate();
      if (!review.aligner.conclude()) continue;
      this.doubt = null;
      this.warps++;
      this.move(review.aligner.delay, review.aligner.stretch);
      this.reviewsDue = 0;
      return;
    }
  }

  private locate(): void {
    const peakAt = this.direct.present ? this.direct.peakAt | 0 : BLOCK;
    this.directPartition = (peakAt / BLOCK) | 0;
    this.origin = peakAt - USUAL_FLIGHT;
  }

  private rebuild(): void {
    const { bench, review } = this;
    if (this.rebuilt === 0) this.locate();
    for (let done = 0; done < REBUILT_PER_QUANTUM && this.rebuilt < this.count; done++) {
      const p = this.rebuilt++;
      const stride = 1 / (1 + this.stretch);
      const start = this.origin + (p * BLOCK - this.origin - this.delay) * stride;
      const taps = this.spareTaps + p * BLOCK;
      bench.line[0] = start;
      bench.line[1] = stride;
      if (start < -BLOCK || start > this.count * BLOCK) bench.clear(taps, BLOCK);
      else bench.interpolate(taps, this.taps, BLOCK);
      this.transform(p, taps);
      review.restart(p, this.doubt);
    }
    if (this.rebuilt < this.count) return;
    const old = this.taps;
    this.taps = this.spareTaps;
    this.spareTaps = old;
    this.rebuilt = MOST_PARTITIONS;
    this.reviewed = 0;
    review.endRound();
  }
}
