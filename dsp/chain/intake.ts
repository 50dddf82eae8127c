import type { EventWriter } from '../events.ts';
import { type Lanes, QUANTUM } from '../stage.ts';
import type { Taps } from './taps.ts';

/** +42 dBFS. Nothing larger gets in, so that no filter can overflow. */
const LARGEST_SAMPLE = 128;
/** Below this a sample is zero, so that no denormal gets in. */
const SMALLEST_SAMPLE = 1e-15;
export const FULL_SCALE = 0.999;
const REPORT_EVERY_SECONDS = 10;

/** Takes samples in from a back end, and makes them safe to compute with. */
export class Intake {
  private quietQuanta = 0;
  private readonly quantaBetweenReports: number;
  private readonly taps: Taps;
  private readonly events: EventWriter;

  constructor(sampleRateHz: number, taps: Taps, events: EventWriter) {
    this.quantaBetweenReports = Math.round((REPORT_EVERY_SECONDS * sampleRateHz) / QUANTUM);
    this.taps = taps;
    this.events = events;
  }

  /** `lanes[…][i]` becomes `inputs[…][i + offset]`. A missing input is silence. */
  take(inputs: Lanes, offset: number, lanes: Lanes, from: number, to: number): void {
    for (let lane = 0; lane < lanes.length; lane++) {
      const samples = lanes[lane];
      if (lane >= inputs.length) {
        samples.fill(0, from, to);
        continue;
      }
      const input = inputs[lane];
      for (let i = from; i < to; i++) {
        const sample = input[i + offset];
        const size = Math.abs(sample);
        samples[i] = size > SMALLEST_SAMPLE ? sample : 0;
        if (!(size < FULL_SCALE)) this.tame(samples, i, lane, Number.isFinite(sample));
      }
    }
  }

  tick(): void {
    if (this.quietQuanta > 0) this.quietQuanta--;
  }

  private tame(samples: Float32Array, i: number, lane: number, finite: boolean): void {
    this.taps.clippedAt[lane] = this.taps.clock[0];
    samples[i] = finite ? Math.max(-LARGEST_SAMPLE, Math.min(LARGEST_SAMPLE, samples[i])) : 0;
    if (finite || this.quietQuanta > 0) return;
    this.events.report('badInput', lane);
    this.quietQuanta = this.quantaBetweenReports;
  }
}
