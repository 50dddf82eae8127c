import type { EngineMemory } from '../../../dsp/engine-memory.ts';
import type { Settings } from '../../../dsp/settings.ts';

/** Places in the `Float64Array` that the worklet shares with the main thread. Each has one writer. */
export const GAUGE = {
  /** 0 holds the engine back. The main thread then writes 1 more than the messages that must precede the first sample. */
  go: 0,
  /** Calls of the worklet, also before `go`. */
  quanta: 1,
  /** Messages whose effect a quantum has shown. */
  applied: 2,
  busyMs: 3,
  /** Holes that the library has filled with zeros. */
  inputGaps: 4,
  /** Times that the stream has fallen behind the clock for good. */
  slips: 5,
  /** Length of the present run of exact zeros. */
  silentQuanta: 6,
} as const;

export interface WorkletBrief {
  memory: EngineMemory;
  settings: Settings;
  gauges: Float64Array;
}

export type WorkletNote = { kind: 'warm'; threadId: number } | { kind: 'failed'; reason: string };

export const PROCESSOR_NAME = 'ringout';
