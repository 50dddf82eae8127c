import type { Lanes, Stage, StageContext } from '../stage.ts';
import { Changeover } from './changeover.ts';
import type { DynamicsSettings } from './schema.ts';
import type { DynamicsMemory } from './status.ts';
import { Workspace } from './workspace.ts';

export { createDynamicsMemory, type DynamicsMemory, type DynamicsStatus, readDynamics } from './status.ts';

/** A channel's broadband and multiband stages. */
export class Dynamics implements Stage {
  private readonly broadband: Changeover;
  private readonly multiband: Changeover;
  private readonly otherInput: Float32Array;

  /** `otherInput` is the other channel's input for the same samples, as a side chain. */
  constructor({ sampleRateHz }: Pick<StageContext, 'sampleRateHz'>, memory: DynamicsMemory, otherInput: Float32Array) {
    const workspace = new Workspace();
    this.broadband = new Changeover(workspace, sampleRateHz, memory.broadband);
    this.multiband = new Changeover(workspace, sampleRateHz, memory.multiband);
    this.otherInput = otherInput;
  }

  configure({ dynamics }: { dynamics: DynamicsSettings }): void {
    this.broadband.configure(dynamics.broadband);
    this.multiband.configure(dynamics.multiband);
  }

  process(lanes: Lanes, from: number, to: number): void {
    this.broadband.process(lanes, this.otherInput, from, to);
    this.multiband.process(lanes, this.otherInput, from, to);
  }

  tick(): void {
    this.broadband.tick();
    this.multiband.tick();
  }
}
