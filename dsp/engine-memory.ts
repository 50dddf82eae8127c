import { createProbeMemory, type ProbeMemory } from './measure/probe.ts';

export interface EngineMemory {
  probe: ProbeMemory;
}
export const createEngineMemory = (): EngineMemory => ({ probe: createProbeMemory() });
