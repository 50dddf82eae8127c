import type { Path } from './path.ts';

export const STILL_COHERENCE = 0.95;
/** 3.5 mm. A carried microphone soon silences the reverberation's evidence, so the direct sound has to tell. */
const STIRRED_TAPS = 0.5;

/**
 * Whether a microphone is taken to stand still. Proving it takes seconds of sound, in which a voice's own periods can
 * lead the direct sound astray. So it is assumed from a calibration, or from the last proof, until something says otherwise.
 */
export class Rest {
  resting = false;
  private restsAt = 0.5;
  private readonly path: Path;

  constructor(path: Path) {
    this.path = path;
  }

  restart(resting: boolean): void {
    this.resting = resting;
    this.restsAt = this.path.direct.peakAt;
  }

  /** Once a block. */
  step(provedStill: boolean): void {
    const { review, direct } = this.path;
    const { coherence, coherenceError } = review.aligner;
    if (provedStill) this.restart(true);
    else if (coherence + 2 * coherenceError < STILL_COHERENCE || Math.abs(direct.peakAt - this.restsAt) > STIRRED_TAPS)
      this.resting = false;
  }
}
