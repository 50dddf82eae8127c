import { type Lanes, QUANTUM } from '../stage.ts';

/** Two buffers, with the groupings that the routings need made beforehand. */
export class LanePair {
  readonly both: Lanes = [new Float32Array(QUANTUM), new Float32Array(QUANTUM)];
  readonly first: Lanes = [this.both[0]];
  readonly second: Lanes = [this.both[1]];
}

export function copyLanes(source: Lanes, target: Lanes, from: number, to: number): void {
  for (let lane = 0; lane < source.length; lane++) {
    const samples = source[lane];
    const copy = target[lane];
    if (to - from === QUANTUM) copy.set(samples);
    else for (let i = from; i < to; i++) copy[i] = samples[i];
  }
}
