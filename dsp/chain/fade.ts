import { type Lanes, QUANTUM } from '../stage.ts';

/** Moves between 0 and 1 along an S-curve, and arrives exactly. */
export class Fade {
  /** Where it is heading. */
  on: boolean;
  private readonly stride: number;
  /** The position, then the curve's value at the start and at the end of this quantum. */
  private readonly state = new Float64Array(3);

  constructor(sampleRateHz: number, durationMs: number, on: boolean) {
    this.stride = QUANTUM / (sampleRateHz * (durationMs / 1000));
    this.on = on;
    this.state.fill(on ? 1 : 0);
  }

  get fullyOff(): boolean {
    return this.state[1] === 0 && this.state[2] === 0;
  }

  get fullyOn(): boolean {
    return this.state[1] === 1 && this.state[2] === 1;
  }

  scale(lanes: Lanes, from: number, to: number): void {
    if (this.fullyOn) return;
    const start = this.state[1];
    const slope = (this.state[2] - start) / QUANTUM;
    for (let lane = 0; lane < lanes.length; lane++) {
      const samples = lanes[lane];
      for (let i = from; i < to; i++) samples[i] *= start + slope * i;
    }
  }

  /** Off leaves `lanes` as they are, on replaces them by `others`. */
  blend(lanes: Lanes, others: Lanes, from: number, to: number): void {
    if (this.fullyOff) return;
    const start = this.state[1];
    const slope = (this.state[2] - start) / QUANTUM;
    for (let lane = 0; lane < lanes.length; lane++) {
      const samples = lanes[lane];
      const other = others[lane];
      for (let i = from; i < to; i++) {
        const share = start + slope * i;
        samples[i] = samples[i] * (1 - share) + other[i] * share;
      }
    }
  }

  tick(): void {
    const state = this.state;
    const position = this.on ? Math.min(1, state[0] + this.stride) : Math.max(0, state[0] - this.stride);
    state[0] = position;
    state[1] = state[2];
    state[2] = position * position * (3 - 2 * position);
  }
}
