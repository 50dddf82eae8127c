import { sharedFloat64 } from '../math/shared-memory.ts';
import type { Lanes } from '../stage.ts';

export const createProbeMemory = (): Float64Array => sharedFloat64(1);
export type ProbeMemory = ReturnType<typeof createProbeMemory>;
export type ProbeMessage = { type: 'probe.stop' };

/** The audio thread's half of a measurement: opens the loop, plays, records, and falls silent on danger. */
export class Probe {
  /** True while the programme is (even partly) replaced. Notches, guard and canceller then draw no conclusions. */
  loopOpen = false;
  constructor(_sampleRateHz: number, _memory: ProbeMemory) {}
  receive(_message: ProbeMessage): void {}
  /** The inputs as they arrive, ahead of canceller and gain. */
  hear(_lanes: Lanes, _from: number, _to: number): void {}
  /** Ahead of the limiter and the mute. */
  replace(_lanes: Lanes, _from: number, _to: number): void {}
  /** The very samples that leave the engine. */
  noteSent(_lanes: Lanes, _from: number, _to: number): void {}
  tick(): void {}
}
