import { BINS, ROW } from './layout.ts';
import type { Model } from './model.ts';
import type { Workbench } from './workbench.ts';

/** The same for the residual loop, whose variance is on the cautious side already. */
const RESIDUAL_CREST_DB = 6;
/** The share of what is unknown that counts towards the bare loop. */
const UNKNOWN_SHARE = 0.3;
/** Up to 18 kHz. */
const AUDIBLE_BINS = 384;
const DB_PER_NEPER = 10 / Math.LN10;
/** How far the highest of a room's many peaks stands over the mean power in its bin, as an amplitude. */
const REVERBERATION_CREST = 1.8;

/** Reads from a model how near the loop is to howling, bare and with the model subtracted. */
export class LoopGauge {
  /** The box's own gain. */
  forwardDb = 0.5;
  /** The highest loop gain with no canceller, and with it. */
  bareDb = 0.5;
  residualDb = 0.5;
  bareBin = 0;
  residualBin = 0;
  /** The residual loop's mean power gain, by bin, and the highest of these. */
  readonly residual: number;
  mostResidual = 0.5;
  /** A calibration's exact peak, until the first reading has been set right by it. */
  measuredPeak = 0.5;
  private correctionDb = 0.5;
  private readonly bench: Workbench;
  private readonly model: Model;

  constructor(bench: Workbench, model: Model) {
    this.bench = bench;
    this.model = model;
    this.residual = bench.reserve(ROW);
    this.forwardDb = 0;
    this.forget();
  }

  forget(): void {
    this.bareDb = this.residualDb = -100;
    this.measuredPeak = this.correctionDb = this.mostResidual = 0;
  }

  read(): void {
    this.readBare();
    const { bench, model, residual } = this;
    const { heap } = bench;
    bench.clear(residual, BINS);
    for (let index = 0; index < model.pathCount; index++) {
      const path = model.paths[index];
      heap[bench.factors] = path.gain * path.gain * Math.exp(this.forwardDb / DB_PER_NEPER);
      bench.addScaled(residual, path.review.unknown, BINS);
    }
    let top = 1;
    for (let k = 2; k < BINS; k++) if (heap[residual + k] > heap[residual + top]) top = k;
    this.residualBin = top;
    this.mostResidual = heap[residual + top];
    this.residualDb = DB_PER_NEPER * Math.log(this.mostResidual + 1e-12) + RESIDUAL_CREST_DB;
  }

  private readBare(): void {
    const { heap } = this.bench;
    const { paths, pathCount } = this.model;
    let peak = 1e-6;
    for (let k = 1; k < AUDIBLE_BINS; k++) {
      let size = 0;
      for (let index = 0; index < pathCount; index++) {
        const { gain, direct, review } = paths[index];
        size +=
          gain *
          (Math.sqrt(heap[direct.power + k]) +
            REVERBERATION_CREST * Math.sqrt(heap[review.reverberation + k] + UNKNOWN_SHARE * heap[review.unknown + k]));
      }
      if (size <= peak) continue;
      peak = size;
      this.bareBin = k;
    }
    if (this.measuredPeak > 0)
      this.correctionDb = 2 * DB_PER_NEPER * Math.log((this.measuredPeak * paths[0].gain) / peak);
    this.measuredPeak = 0;
    this.bareDb = 2 * DB_PER_NEPER * Math.log(peak) + this.correctionDb + this.forwardDb;
  }
}
