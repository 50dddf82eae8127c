import { sharedFloat64 } from '../math/shared-memory.ts';
import type { ChannelSettings } from '../settings.ts';
import type { Lanes, Stage, StageContext } from '../stage.ts';

export const createDynamicsMemory = (): Float64Array => sharedFloat64(1);
export type DynamicsMemory = ReturnType<typeof createDynamicsMemory>;
export interface DynamicsStatus {
  /** The largest gain reduction of any stage or band, never negative. */
  reductionDb: number;
}
export const readDynamics = (_memory: DynamicsMemory): DynamicsStatus => ({ reductionDb: 0 });

/** A channel's broadband and multiband stages. */
export class Dynamics implements Stage {
  /** `otherInput` is the other channel's input for the same samples, as a side chain. */
  constructor(_context: StageContext, _memory: DynamicsMemory, _otherInput: Float32Array) {}
  configure(_settings: ChannelSettings): void {}
  process(_lanes: Lanes, _from: number, _to: number): void {}
  tick(): void {}
}
