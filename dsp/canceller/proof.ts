import { BLOCK } from './layout.ts';
import type { Model } from './model.ts';

const FADER_SETTLES_SECONDS = 0.07;
/** Time for the reverberation to match. A microphone that was moving has none that could. */
const STILL_SECONDS = 2;
const MOVING_SECONDS = 0.3;
/** Time for the aligner to find a stretch, before a reverberation that does not match is given up. */
const ALIGNING_SECONDS = 4;
/** Time for a slip of the direct sound to be found, before its absence counts. */
const SLIP_SECONDS = 0.2;
/** A direct sound that has slid 7 cm belongs to a microphone that is being carried. */
const CARRIED_TAPS = 10;
const LEAST_COHERENCE = 0.72;
/** Over this the gain is still too low. */
const MOST_COHERENCE = 1.5;
/** Standard errors. */
const HEARD_SCORE = 5;
const FAINTLY_HEARD_SCORE = 3.5;

/** Decides whether a model that is in doubt matches the room. Each step is one block. */
export class Proof {
  private seconds = 0.5;
  private still = true;
  private leastGain = 0.5;
  private startAt = 0.5;
  private readonly blockSeconds: number;
  private readonly model: Model;

  constructor(sampleRateHz: number, model: Model) {
    this.blockSeconds = BLOCK / sampleRateHz;
    this.model = model;
  }

  /** Whether the fader has been tracked for long enough to go by. */
  get faderSettled(): boolean {
    return this.seconds > FADER_SETTLES_SECONDS;
  }

  start(still: boolean, faderKnown: boolean): void {
    this.seconds = 0;
    this.still = still;
    this.startAt = this.model.paths[0].direct.peakAt;
    this.leastGain = (faderKnown ? 0.35 : 0.15) * this.model.paths[0].gain;
  }

  step(): 'open' | 'proved' | 'directAlone' | 'failed' {
    this.seconds += this.blockSeconds;
    const { gain, variance } = this.model.faders[0];
    const { rounds, review, direct } = this.model.paths[0];
    const { coherence, coherenceError } = review.aligner;
    const heard = this.faderSettled && gain * gain > HEARD_SCORE * HEARD_SCORE * variance;
    const matches = rounds > 0 && coherence - 2 * coherenceError > LEAST_COHERENCE && coherence < MOST_COHERENCE;
    if (heard && (matches || (!this.still && this.seconds > MOVING_SECONDS))) return 'proved';
    if (heard && Math.abs(direct.peakAt - this.startAt) > CARRIED_TAPS && this.seconds > MOVING_SECONDS)
      return 'directAlone';
    if (this.seconds > STILL_SECONDS && gain * gain > FAINTLY_HEARD_SCORE ** 2 * variance) {
      if (coherence + 2 * coherenceError > LEAST_COHERENCE) return 'proved';
      return this.seconds > ALIGNING_SECONDS ? 'directAlone' : 'open';
    }
    return this.seconds > STILL_SECONDS || (gain < this.leastGain && this.seconds > SLIP_SECONDS) ? 'failed' : 'open';
  }
}
