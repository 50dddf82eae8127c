import { Aligner } from './aligner.ts';
import { ageOf, BAND_EDGES, BANDS, Drift, LEAP_SHARE } from './drift.ts';
import { BINS, BLOCK, REVIEWED, ROW, TREND, VARIANCE } from './layout.ts';
import type { Path } from './path.ts';
import type { Workbench } from './workbench.ts';

/** Any partition may come to hold this much of its likely share of the whole. */
const SPILL = 0.02;
/** A partition that has changed altogether has this many times its power to be learned. */
const MOST_ENVELOPES = 1.5;
/** The reverberation that outlasts the model is taken to be as strong as this many of its last partitions. */
const TAIL_PARTITIONS = 10;
const LEAST_ENVELOPE = 1e-10;

/** The share of a room's power that a partition is likely to have, before anything is known. */
const likelyShare = (afterDirect: number): number =>
  afterDirect < -1 ? 0.003 : afterDirect < 6 ? 0.07 : 0.035 * Math.exp((6 - afterDirect) / 12);

/** Goes round a path's partitions, and for each weighs the lessons since its last turn. */
export class Review {
  readonly drift = new Drift();
  readonly aligner: Aligner;
  /** Rows over the whole path, as of the last round: the reverberation's power, and all that is not known. */
  readonly reverberation: number;
  readonly unknown: number;
  /** The same, as the present round gathers them. */
  private readonly totals: number;
  /** The reverberation's power and the direct sound's. */
  private readonly whole: number;
  private readonly sizes: number;
  private readonly match = new Float64Array(5);
  private readonly bench: Workbench;
  private readonly path: Path;

  constructor(bench: Workbench, path: Path) {
    this.bench = bench;
    this.path = path;
    this.aligner = new Aligner(bench);
    this.reverberation = bench.reserve(2 * ROW);
    this.unknown = this.reverberation + ROW;
    this.totals = bench.reserve(2 * ROW);
    this.whole = bench.reserve(ROW);
    this.sizes = bench.reserve(2 * ROW);
  }

  forget(): void {
    this.drift.reset();
    this.bench.clear(this.reverberation, 2 * ROW);
    this.bench.clear(this.whole, ROW);
  }

  visit(p: number): void {
    const { path } = this;
    const at = path.partition(p);
    this.envelop(p);
    this.weighTrend(p);
    this.weighMatch(p);
    if (!path.learning) this.bench.copy(at, at + REVIEWED, 2 * ROW);
    path.constrain(p);
    if (path.fading) this.age(p);
    this.settle(p);
  }

  /** Gives a rebuilt partition a fresh start. Where the path has a `doubt`, that share of its envelope is unknown. */
  restart(p: number): void {
    const { bench, path } = this;
    const at = path.partition(p);
    bench.clear(at + TREND, 3 * ROW);
    if (path.doubt > 0) {
      bench.clear(at + VARIANCE, ROW);
      this.envelop(p);
      bench.heap[bench.factors] = path.doubt;
      bench.addScaled(at + VARIANCE, this.sizes + ROW, BINS);
    }
    this.settle(p);
  }

  startAfresh(): void {
    this.bench.clear(this.totals, 2 * ROW);
    this.aligner.reset();
    this.drift.discard();
  }

  endRound(): void {
    const { bench, totals, whole } = this;
    bench.copy(this.reverberation, totals, 2 * ROW);
    bench.copy(whole, totals, ROW);
    bench.heap[bench.factors] = 1;
    bench.addScaled(whole, this.path.direct.power, BINS);
    bench.clear(totals, 2 * ROW);
  }

  /** The power that a partition is likely to have: its own, smoothed, and a little that any room might add. */
  private envelop(p: number): void {
    const { path } = this;
    const { heap, factors, kernel } = this.bench;
    const share = likelyShare(p - path.directPartition);
    heap[factors] = share * SPILL;
    heap[factors + 1] = share * path.unheardPower + LEAST_ENVELOPE;
    kernel.envelop(4 * this.sizes, 4 * path.partition(p), 4 * this.whole, 4 * factors);
  }

  private weighTrend(p: number): void {
    const { path, drift } = this;
    const { heap, sums, kernel } = this.bench;
    const firstCell = BANDS * ageOf(p - path.directPartition);
    let agreement = 0;
    let spread = 1e-30;
    let full = 1e-30;
    for (let band = 0; band < BANDS; band++) {
      const k = BAND_EDGES[band];
      kernel.weighTrend(4 * sums, 4 * (path.partition(p) + k), 4 * (this.sizes + ROW + k), BAND_EDGES[band + 1] - k);
      for (let i = 0; i < 3; i++) drift.evidence[3 * (firstCell + band) + i] += heap[sums + i];
      agreement += heap[sums];
      spread += heap[sums + 1];
      full += heap[sums + 2];
    }
    const score = agreement / Math.sqrt(spread);
    const { driftScore } = path.judgement;
    drift.bursts[p] =
      score > driftScore ? Math.min(8, ((LEAP_SHARE * agreement) / full) * (1 - driftScore / score)) : 0;
  }

  private weighMatch(p: number): void {
    const { path, drift, match } = this;
    const { heap, sums, kernel, table, radians } = this.bench;
    const firstCell = BANDS * ageOf(p - path.directPartition);
    for (let i = 0; i < match.length; i++) match[i] = 0;
    for (let band = 0; band < BANDS; band++) {
      const k = BAND_EDGES[band];
      const bins = BAND_EDGES[band + 1] - k;
      kernel.weighMatch(4 * sums, 4 * (table + k), 4 * (path.partition(p) + k), 4 * (radians + k), bins);
      drift.excess[2 * (firstCell + band)] += heap[sums];
      drift.excess[2 * (firstCell + band) + 1] += heap[sums + 1];
      for (let i = 0; i < match.length; i++) match[i] += heap[sums + i];
    }
    const age = p * BLOCK + BLOCK / 2 - path.origin;
    if (age > 0) this.aligner.add(age, match);
  }

  /** What has changed is no longer known: its power passes from the response to the variance. */
  private age(p: number): void {
    const { path, drift } = this;
    const { heap, factors, kernel } = this.bench;
    const firstCell = BANDS * ageOf(p - path.directPartition);
    heap[factors + 3] = path.mostVariance;
    heap[factors + 4] = Math.max(MOST_ENVELOPES, drift.bursts[p]);
    for (let band = 0; band < BANDS; band++) {
      const k = BAND_EDGES[band];
      const kept = drift.scales[firstCell + band];
      heap[factors] = kept;
      heap[factors + 1] = 1 - kept * kept;
      heap[factors + 2] = Math.max(drift.rates[firstCell + band], drift.bursts[p]);
      kernel.age(4 * (path.partition(p) + k), 4 * (this.sizes + k), 4 * factors, BAND_EDGES[band + 1] - k);
    }
  }

  private settle(p: number): void {
    const { heap, factors, kernel } = this.bench;
    const { path } = this;
    heap[factors] = p >= Math.max(path.count - TAIL_PARTITIONS, (path.count + path.directPartition) / 2) ? 1 : 0;
    kernel.settle(4 * this.totals, 4 * path.partition(p), 4 * factors);
  }
}
