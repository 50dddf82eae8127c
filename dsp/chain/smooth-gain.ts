import { dbToGain } from '../math/units.ts';
import { type Lanes, QUANTUM, type Stage } from '../stage.ts';

const ARRIVED_DB = 0.001;

/** A gain that glides to its target in dB, through two poles so that the glide has no corner. */
export class SmoothGain implements Stage {
  targetDb = 0.5;
  nowDb = 0.5;
  private midwayDb = 0.5;
  private start = 0.5;
  private end = 0.5;
  private readonly share: number;

  constructor(sampleRateHz: number, glideMs: number, db: number) {
    this.share = 1 - Math.exp((-4 * QUANTUM) / (sampleRateHz * (glideMs / 1000)));
    this.targetDb = this.midwayDb = this.nowDb = db;
    this.start = this.end = dbToGain(db);
  }

  process(lanes: Lanes, from: number, to: number): void {
    const start = this.start;
    if (start === 1 && this.end === 1) return;
    const slope = (this.end - start) / QUANTUM;
    for (let lane = 0; lane < lanes.length; lane++) {
      const samples = lanes[lane];
      for (let i = from; i < to; i++) samples[i] *= start + slope * i;
    }
  }

  tick(): void {
    this.start = this.end;
    if (this.nowDb === this.targetDb && this.midwayDb === this.targetDb) return;
    this.midwayDb += this.share * (this.targetDb - this.midwayDb);
    this.nowDb += this.share * (this.midwayDb - this.nowDb);
    if (Math.abs(this.nowDb - this.targetDb) + Math.abs(this.midwayDb - this.targetDb) < ARRIVED_DB) {
      this.nowDb = this.midwayDb = this.targetDb;
    }
    this.end = Math.exp(this.nowDb * (Math.LN10 / 20));
  }
}
