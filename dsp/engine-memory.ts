import { type CancellerMemory, createCancellerMemory } from './canceller/memory.ts';
import { createTaps, type Taps } from './chain/taps.ts';
import { createDynamicsMemory, type DynamicsMemory } from './dynamics/dynamics.ts';
import { createEventQueue, type EventQueue } from './events.ts';
import { sharedFloat64 } from './math/shared-memory.ts';
import { createProbeMemory, type ProbeMemory } from './measure/probe.ts';
import { createNotchMemory, type NotchMemory } from './notches/suppressor.ts';

/** Places in `ChannelMemory.readings`. */
export const READING = { guardReductionDb: 0, limiterReductionDb: 1, takenBackDb: 2 } as const;

export interface ChannelMemory {
  notches: NotchMemory;
  dynamics: DynamicsMemory;
  readings: Float64Array;
}

/** All that the audio thread shows of itself. It writes here, and the control side reads at its own pace. */
export interface EngineMemory {
  events: EventQueue;
  taps: Taps;
  probe: ProbeMemory;
  canceller: CancellerMemory;
  channels: ChannelMemory[];
}

const createChannelMemory = (): ChannelMemory => ({
  notches: createNotchMemory(),
  dynamics: createDynamicsMemory(),
  readings: sharedFloat64(Object.keys(READING).length),
});

export const createEngineMemory = (): EngineMemory => ({
  events: createEventQueue(),
  taps: createTaps(),
  probe: createProbeMemory(),
  canceller: createCancellerMemory(),
  channels: [createChannelMemory(), createChannelMemory()],
});
