import type { EventWriter } from './events.ts';

/** The engine's unit of time, in samples. */
export const QUANTUM = 128;

/** One buffer of `QUANTUM` samples for a single channel, two for a linked pair. */
export type Lanes = readonly Float32Array[];

export interface StageContext {
  sampleRateHz: number;
  /** 0 or 1. A linked pair is channel 0. */
  channel: number;
  events: EventWriter;
}

/**
 * A link of the chain. A quantum may arrive in pieces, and the output must not depend on where it was cut.
 * Both methods run on the audio thread: they never allocate, lock, log or wait.
 */
export interface Stage {
  /** Works in place on samples `from` up to `to` of the current quantum. */
  process(lanes: Lanes, from: number, to: number): void;
  /** Ends the quantum: the place for analysis and decisions. */
  tick(): void;
}

/** A measured way from the box's outputs back to its inputs, as it was with the fader where it then stood. */
export interface LoopResponse {
  sampleRateHz: number;
  /** `paths[input][output]`. Tap 0 is the moment at which a sample leaves the engine, so the round trip is in it. */
  paths: Float32Array[][];
}
