import { DirectSound, LATEST_PEAK } from './direct-sound.ts';
import { BLOCK, EARLIEST_TAP, FIRST_LAG, FRAME, MOST_PARTITIONS, PARTITION_FLOATS } from './layout.ts';
import { Mismatch } from './mismatch.ts';
import { Review } from './review.ts';
import { QUICK, type Temper } from './temper.ts';
import type { Workbench } from './workbench.ts';

/** The share of a response that is taken as unknown after a calibration, and after a move. */
const MEASURED_DOUBT = 1e-3;
const MOVED_DOUBT = 3e-3;
const BLOCKS_PER_ROUND = 12;
const MOST_TAPS = MOST_PARTITIONS * BLOCK;
const MARGIN = 2 * BLOCK;
/** About five seconds. */
const YOUNG_ROUNDS = 40;
const REBUILT_PER_QUANTUM = 3;
/** The flight from loudspeaker to microphone cannot be told from the round trip. This is about 2 m. */
const USUAL_FLIGHT = 300;
/** A learned tap is the direct sound once its power is this many times its neighbours' mean. */
const DIRECT_OVER_MEAN = 30;

/** The model of the way from one output to one input, and its upkeep. */
export class Path {
  /** The fader, as a factor on the whole model. */
  gain = 0.5;
  /** Partitions in use. */
  count = 0;
  /** Whether lessons last, and whether what the room no longer returns fades out. */
  learning = false;
  fading = false;
  temper: Temper = QUICK;
  /** The same for verdicts on the reverberation, which also go by how long it has not matched. */
  judgement: Temper = QUICK;
  /** The share of the response that the next rebuild takes as unknown. At 0 it keeps the variances. */
  doubt = 0.5;
  /** The power that a path is taken to have while nothing of it has been heard. */
  unheardPower = 0.5;
  mostVariance = 0.5;
  directPartition = 0;
  /** The tap that a change of temperature leaves in its place. */
  origin = 0;
  /** The direct sound's place and the gain, before whatever is happening now. */
  steadyPeakAt = 0.5;
  steadyGain = 0.5;
  /** The highest gain of the last seconds. */
  recentGain = 0.5;
  /** Rounds of review since the model last moved. */
  rounds = 0;
  /** The next move: see `Aligner`. */
  delay = 0.5;
  stretch = 0.5;
  readonly direct: DirectSound;
  readonly review: Review;
  private readonly mismatch = new Mismatch();
  private readonly bench: Workbench;
  private readonly partitions: number;
  /** The model as an impulse response, as of each partition's last review. */
  private taps: number;
  private spareTaps: number;
  private readonly safeTaps: number;
  private safeCount = 0;
  private safe = false;
  private lastPeakAt = 0.5;
  private lastGain = 0.5;
  private flight = USUAL_FLIGHT;
  private reviewed = 0;
  private reviewsDue = 0.5;
  private rebuilt = MOST_PARTITIONS;
  private filled = 0;
  private lifeRounds = 0;

  constructor(bench: Workbench) {
    this.bench = bench;
    this.direct = new DirectSound(bench);
    this.review = new Review(bench, this);
    this.partitions = bench.reserve(MOST_PARTITIONS * PARTITION_FLOATS);
    this.taps = bench.reserve(MOST_TAPS + 2 * MARGIN) + MARGIN;
    this.safeTaps = bench.reserve(MOST_TAPS);
    this.spareTaps = bench.reserve(MOST_TAPS + 2 * MARGIN) + MARGIN;
  }

  /** The partitions are being made anew from `taps`, a few in each quantum. */
  get rebuilding(): boolean {
    return this.rebuilt < this.count;
  }

  get newborn(): boolean {
    return this.unheardPower > 0 && this.lifeRounds < this.temper.newbornRounds;
  }

  partition(p: number): number {
    return this.partitions + p * PARTITION_FLOATS;
  }

  /** Touches the memory of so many partitions, so that the audio thread never waits for a page. */
  claim(count: number): void {
    this.bench.clear(this.partitions, count * PARTITION_FLOATS);
    this.bench.clear(this.taps, count * BLOCK);
    this.bench.clear(this.spareTaps, count * BLOCK);
    this.bench.clear(this.safeTaps, count * BLOCK);
  }

  load(response: Float32Array): void {
    const { heap } = this.bench;
    const { taps } = this;
    this.empty();
    const end = Math.min(response.length - FIRST_LAG, this.count * BLOCK);
    for (let i = 0; i < end; i++) heap[taps + i] = response[FIRST_LAG + i];
    const peak = this.strongestTap();
    if (heap[taps + peak] !== 0) this.direct.adopt(peak);
    this.steadyPeakAt = this.lastPeakAt = peak;
    this.unheardPower = 0;
    this.doubt = MEASURED_DOUBT;
    this.move();
  }

  /** Starts from nothing but where the first sound comes back. The caller sets `unheardPower`. */
  expect(peakAt: number, direct: boolean): void {
    this.empty();
    if (direct) this.direct.adopt(peakAt);
    this.steadyPeakAt = this.lastPeakAt = peakAt;
    this.doubt = 1;
    this.move();
  }

  /** The gain and the direct sound as they are now are the ones to come back to. */
  commit(): void {
    if (this.direct.present) this.steadyPeakAt = this.lastPeakAt = this.direct.peakAt;
    this.steadyGain = this.lastGain = this.gain;
  }

  reconsider(): void {
    this.rounds = 0;
    this.review.aligner.reset();
    this.review.drift.discard();
  }

  /** Trouble begins. Whatever is tried from now on starts from the model as it is. */
  keepSafe(): void {
    this.bench.copy(this.safeTaps, this.taps, this.filled * BLOCK);
    this.safeCount = this.filled;
    this.safe = true;
  }

  /** The whole path is `delay` samples longer than the safe one. */
  relocate(): void {
    this.bench.copy(this.taps, this.safeTaps, this.safeCount * BLOCK);
    this.filled = this.safeCount;
    this.direct.peakAt = this.steadyPeakAt + this.delay;
    this.direct.speed = this.stretch = this.flight = 0;
    this.doubt = MOVED_DOUBT;
    this.move();
  }

  /** The direct sound has proved true and the reverberation has not: all of it is to be learned again. */
  distrust(): void {
    if (!this.rebuilding) this.delay = this.stretch = 0;
    this.doubt = 1;
    this.move();
  }

  /** Partitions that are added start empty. */
  resize(count: number): void {
    const grown = count > this.count;
    this.count = count;
    this.reviewed = Math.min(this.reviewed, count - 1);
    if (!grown) return;
    if (!this.rebuilding) this.delay = this.stretch = 0;
    this.doubt = Math.max(this.doubt, MOVED_DOUBT);
    if (!this.rebuilding) this.move();
  }

  /** A quantum's share of the reviews, or of the rebuilding. */
  keepUp(): void {
    if (this.rebuilding) this.rebuildSome();
    else this.reviewSome();
  }

  /** Makes a partition a true piece of impulse response again. Lessons leave a little that wraps round. */
  constrain(p: number): void {
    const { bench } = this;
    bench.inverse(this.partition(p));
    bench.copy(this.taps + p * BLOCK, bench.samples, BLOCK);
    this.transform(p, this.taps + p * BLOCK);
  }

  private empty(): void {
    this.bench.clear(this.taps, this.count * BLOCK + MARGIN);
    this.filled = this.count;
    this.direct.forget();
    this.review.forget();
    this.mismatch.forget();
    this.gain = this.steadyGain = this.lastGain = this.recentGain = 1;
    this.lifeRounds = 0;
    this.safe = false;
    this.delay = this.stretch = 0;
    this.flight = USUAL_FLIGHT;
  }

  private move(): void {
    this.rebuilt = this.rounds = this.reviewsDue = 0;
    this.review.startAfresh();
    this.locate();
  }

  private transform(p: number, taps: number): void {
    const { bench } = this;
    this.direct.absorb(taps, p * BLOCK);
    bench.copy(bench.samples, taps, BLOCK);
    bench.clear(bench.samples + BLOCK, BLOCK);
    bench.forward(this.partition(p), bench.samples);
  }

  private strongestTap(): number {
    const { heap } = this.bench;
    const { taps } = this;
    let peak = EARLIEST_TAP;
    const end = Math.min(LATEST_PEAK, this.count * BLOCK);
    for (let i = peak; i < end; i++) if (Math.abs(heap[taps + i]) > Math.abs(heap[taps + peak])) peak = i;
    return peak;
  }

  private findDirect(): void {
    const { heap } = this.bench;
    const peak = this.strongestTap();
    let energy = 0;
    for (let i = this.taps + peak - BLOCK; i < this.taps + peak + BLOCK; i++) energy += heap[i] * heap[i];
    if (heap[this.taps + peak] ** 2 > (DIRECT_OVER_MEAN * energy) / FRAME) this.direct.adopt(peak);
  }

  private locate(): void {
    const peakAt = (this.direct.present ? this.direct.peakAt : this.steadyPeakAt) | 0;
    this.directPartition = (peakAt / BLOCK) | 0;
    this.origin = peakAt - this.flight;
  }

  private reviewSome(): void {
    for (this.reviewsDue += this.count / (3 * BLOCKS_PER_ROUND); this.reviewsDue >= 1; this.reviewsDue--) {
      this.review.visit(this.reviewed++);
      if (this.reviewed === this.count) this.endRound();
    }
  }

  private noteSteady(): void {
    this.steadyPeakAt = this.lastPeakAt;
    this.steadyGain = this.lastGain;
    if (this.direct.present) this.lastPeakAt = this.direct.peakAt;
    this.lastGain = this.gain;
  }

  private endRound(): void {
    const { review, direct } = this;
    this.reviewed = 0;
    this.rounds++;
    review.endRound();
    this.mismatch.note(review.aligner);
    this.judgement = this.unheardPower > 0 ? this.temper : this.mismatch.temperFor(this.temper);
    if (this.fading) review.drift.conclude(this.judgement);
    else review.drift.discard();
    if (!direct.present) this.findDirect();
    if (++this.lifeRounds > YOUNG_ROUNDS) this.unheardPower = 0;
    if (this.fading) this.noteSteady();
    this.locate();
    if (!review.aligner.conclude()) return;
    this.delay = review.aligner.delay;
    this.stretch = review.aligner.stretch;
    this.doubt = 0;
    this.move();
  }

  private rebuildSome(): void {
    const { bench, review } = this;
    const stride = 1 / (1 + this.stretch);
    if (this.rebuilt === 0) bench.clear(this.taps + this.filled * BLOCK, MARGIN);
    for (let done = 0; done < REBUILT_PER_QUANTUM && this.rebuilding; done++) {
      const p = this.rebuilt++;
      const start = this.origin + (p * BLOCK - this.origin - this.delay) * stride;
      const taps = this.spareTaps + p * BLOCK;
      bench.line[0] = start;
      bench.line[1] = stride;
      if (start < -BLOCK || start > this.filled * BLOCK) bench.clear(taps, BLOCK);
      else bench.interpolate(taps, this.taps, BLOCK);
      this.transform(p, taps);
      review.restart(p);
    }
    if (this.rebuilding) return;
    const old = this.taps;
    this.taps = this.spareTaps;
    this.spareTaps = old;
    this.filled = this.count;
    this.rebuilt = MOST_PARTITIONS;
    this.reviewed = 0;
    review.endRound();
    if (!this.safe) this.keepSafe();
  }
}
