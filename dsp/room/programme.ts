import { dbToGain } from '../math/units.ts';
import { Music } from './music.ts';
import type { Phrases } from './phrases.ts';
import type { RoomSettings } from './settings.ts';
import { Speech } from './speech.ts';

export type ProgrammeKind = RoomSettings['programme'];

/** Streams a generated performance. */
export class Performer {
  private readonly phrases: Phrases | null;
  private phrase: Float32Array = new Float32Array(0);
  private at = 0;

  constructor(kind: ProgrammeKind, sampleRateHz: number, seed: number) {
    this.phrases = kind === 'silence' ? null : new (kind === 'speech' ? Speech : Music)(sampleRateHz, seed);
  }

  fill(samples: Float32Array, gain: number): void {
    if (!this.phrases) {
      samples.fill(0);
      return;
    }
    for (let i = 0; i < samples.length; i++) {
      if (this.at === this.phrase.length) {
        this.phrase = this.phrases.next();
        this.at = 0;
      }
      samples[i] = gain * this.phrase[this.at++];
    }
  }
}

/** Programme with no room around it. `levelDbfs` is its RMS while it sounds. */
export function generateProgramme(
  kind: ProgrammeKind,
  seconds: number,
  {
    sampleRateHz = 48000,
    seed = 1,
    levelDbfs = -32,
  }: { sampleRateHz?: number; seed?: number; levelDbfs?: number } = {},
): Float32Array {
  const samples = new Float32Array(Math.round(seconds * sampleRateHz));
  new Performer(kind, sampleRateHz, seed).fill(samples, dbToGain(levelDbfs));
  return samples;
}
