import { Aligner } from './aligner.ts';
import { ageOf, BAND_EDGES, BANDS, Drift } from './drift.ts';
import {
  BINS, BLOCK, IM, INFORMATION, REVIEWED, TINY_POWER, TREND, TREND_INFORMATION, VARIANCE, ROW,
} from './layout.ts';
import type { Path } from './path.ts';
import { T } from './tuning.ts';
import type { Workbench } from './workbench.ts';

/** The flight from loudspeaker to microphone cannot be told from the round trip. This is about 2 m. */
export const USUAL_FLIGHT = 300;

export const priorShare = (p: number): number => (p < 8 ? 0.07 : 0.035 * Math.exp((8 - p) / 12));

/** Goes round a path's partitions, and for each weighs the lessons since its last turn. */
export class Review {
  readonly drift = new Drift();
  readonly aligner: Aligner;
  /** Summed over all partitions in the last round, by bin. */
  readonly power = new Float32Array(BINS);
  readonly variance = new Float32Array(BINS);
  private readonly nextPower = new Float32Array(BINS);
  private readonly nextVariance = new Float32Array(BINS);
  private readonly envelope = new Float32Array(BINS);
  private readonly smooth = new Float32Array(BINS);
  private readonly raw = new Float32Array(BINS + 4);
  private readonly doubt = new Float64Array(1);
  private readonly bench: Workbench;
  private readonly path: Path;

  constructor(bench: Workbench, path: Path) {
    this.bench = bench;
    this.path = path;
    this.aligner = new Aligner(bench);
  }

  visit(p: number): void {
    const { path } = this;
    this.envelop(p);
    this.weigh(p);
    path.constrain(p);
    if (path.learning) this.age(p);
    this.settle(p);
  }

  /** Gives a rebuilt partition a fresh start. With `doubt`, its variance becomes that share of its power. */
  restart(p: number, doubt: Float32Array | null): void {
    const { heap } = this.bench;
    const at = this.path.partition(p);
    this.bench.clear(at + TREND, 3 * ROW);
    if (doubt) {
      this.bench.clear(at + VARIANCE, ROW);
      this.envelop(p);
      for (let k = 0; k < BINS; k++) heap[at + VARIANCE + k] = doubt[k] * this.envelope[k] + TINY_POWER;
    }
    this.settle(p);
  }

  startRound(): void {
    this.nextPower.fill(0);
    this.nextVariance.fill(0);
  }

  endRound(): void {
    this.power.set(this.nextPower);
    this.variance.set(this.nextVariance);
    this.startRound();
  }

  /** The power that a partition is likely to have: its own, smoothed, and a little that any room might add. */
  private envelop(p: number): void {
    const { raw, envelope, path, power } = this;
    const { heap } = this.bench;
    const at = path.partition(p);
    for (let k = 0; k < BINS; k++) raw[k + 2] = heap[at + k] * heap[at + k] + heap[at + IM + k] * heap[at + IM + k];
    raw[0] = raw[4];
    raw[1] = raw[3];
    const share = priorShare(p);
    const unknown = T.cold / path.loopPower;
    const directPower = path.direct.power;
    const { floor, ard } = T;
    for (let k = 0; k < BINS; k++) {
      const smooth = (raw[k] + raw[k + 4] + 2 * (raw[k + 1] + raw[k + 3]) + 3 * raw[k + 2]) * (1 / 9);
      this.smooth[k] = smooth;
      envelope[k] = smooth + ard * heap[at + VARIANCE + k] + share * (unknown + floor * (power[k] + directPower[k]));
    }
  }

  private weigh(p: number): void {
    const { envelope, path, drift } = this;
    const { heap, table } = this.bench;
    const { evidence } = drift;
    const at = path.partition(p);
    const firstCell = BANDS * ageOf(p - path.directPartition);
    const kept = T.lam;
    let doubt = 0;
    let allAgreement = 0;
    let allSpread = 1e-30;
    let allFull = 1e-30;
    for (let band = 0; band < BANDS; band++) {
      let agreement = 0;
      let spread = 0;
      let full = 0;
      let pull = 0;
      let known = 0;
      for (let k = BAND_EDGES[band], end = BAND_EDGES[band + 1]; k < end; k++) {
        const i = at + k;
        const variance = heap[i + VARIANCE];
        const information = heap[i + INFORMATION];
        const re = heap[i + REVIEWED];
        const im = heap[i + REVIEWED + IM];
        const askedRe = (heap[i] - re) / variance;
        const askedIm = (heap[i + IM] - im) / variance;
        const trendRe = heap[i + TREND];
        const trendIm = heap[i + TREND + IM];
        const weight = envelope[k];
        agreement += weight * (askedRe * trendRe + askedIm * trendIm);
        spread += weight * weight * (askedRe * askedRe + askedIm * askedIm) * (trendRe * trendRe + trendIm * trendIm);
        full += weight * weight * information * heap[i + TREND_INFORMATION];
        heap[i + TREND] = kept * trendRe + askedRe + 1e-12;
        heap[i + TREND + IM] = kept * trendIm + askedIm + 1e-12;
        heap[i + TREND_INFORMATION] = kept * heap[i + TREND_INFORMATION] + information + 1e-12;
        heap[i + VARIANCE] = variance / (1 + variance * information);
        const expected = information * (re * re + im * im);
        heap[table + k] = re * askedRe + im * askedIm + expected;
        heap[table + IM + k] = re * askedIm - im * askedRe;
        heap[table + 2 * IM + k] = expected;
        pull += re * askedRe + im * askedIm;
        known += expected;
        doubt += information * variance;
      }
      evidence[3 * (firstCell + band)] += agreement;
      evidence[3 * (firstCell + band) + 1] += spread;
      evidence[3 * (firstCell + band) + 2] += full;
      drift.excess[2 * (firstCell + band)] += pull;
      drift.excess[2 * (firstCell + band) + 1] += known;
      allAgreement += agreement;
      allSpread += spread;
      allFull += full;
    }
    const score = allAgreement / Math.sqrt(allSpread);
    drift.bursts[p] = score > T.thr ? Math.min(8, ((T.kp * allAgreement) / allFull) * (1 - T.thr / score)) : 0;
    this.doubt[0] = doubt;
    const age = p * BLOCK + BLOCK / 2 - path.origin;
    if (age > 0) this.aligner.add(age, this.doubt);
  }

  /** What has changed is no longer known: its power passes from the response to the variance. */
  private age(p: number): void {
    const { envelope, path, drift } = this;
    const { heap } = this.bench;
    const at = path.partition(p);
    const firstCell = BANDS * ageOf(p - path.directPartition);
    for (let band = 0; band < BANDS; band++) {
      const rate = drift.rates[firstCell + band];
      const kept = drift.scales[firstCell + band];
      const lost = T.fade * (1 - kept * kept);
      const added = Math.max(rate, drift.bursts[p]);
      for (let k = BAND_EDGES[band], end = BAND_EDGES[band + 1]; k < end; k++) {
        heap[at + k] *= kept;
        heap[at + IM + k] *= kept;
        const variance = heap[at + VARIANCE + k];
        heap[at + VARIANCE + k] = Math.max(0.7 * variance, variance + lost * this.smooth[k]) + added * envelope[k];
      }
    }
  }

  private settle(p: number): void {
    const { bench, nextPower, nextVariance } = this;
    const { heap } = bench;
    const at = this.path.partition(p);
    for (let k = 0; k < BINS; k++) {
      nextPower[k] += heap[at + k] * heap[at + k] + heap[at + IM + k] * heap[at + IM + k];
      nextVariance[k] += heap[at + VARIANCE + k];
    }
    bench.copy(at + REVIEWED, at, 2 * ROW);
    bench.clear(at + INFORMATION, ROW);
  }
}
