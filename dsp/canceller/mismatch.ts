import type { Aligner } from './aligner.ts';
import { DISABUSED, PATIENT, type Temper, WARY } from './temper.ts';

const MATCHING_COHERENCE = 0.9;
const STALE_COHERENCE = 0.62;
/** About five seconds: what the aligner needs to find a stretch in music. */
const PATIENT_ROUNDS = 40;

/**
 * How long the reverberation as a whole has not matched. Warm air and a moving microphone look alike at first, and
 * music teaches too little to win back what was given up in haste.
 */
export class Mismatch {
  private rounds = 0;
  private stale = false;

  forget(): void {
    this.rounds = 0;
    this.stale = false;
  }

  /** Once a round. */
  note({ coherence, coherenceError }: Aligner): void {
    if (coherence + coherenceError < MATCHING_COHERENCE) this.rounds = Math.min(2 * PATIENT_ROUNDS, this.rounds + 1);
    else if (coherence - coherenceError > MATCHING_COHERENCE) this.rounds = Math.max(0, this.rounds - 4);
    this.stale = coherence + 3 * coherenceError < STALE_COHERENCE;
  }

  temperFor(temper: Temper): Temper {
    if (temper !== WARY || this.rounds === 0) return temper;
    if (this.rounds <= PATIENT_ROUNDS) return PATIENT;
    return this.stale ? DISABUSED : temper;
  }
}
