import { BLOCK } from './layout.ts';
import type { Locator } from './locator.ts';

/** An echo in the programme turns with the shift, and by then has turned against itself. Feedback does not. */
const TURNS_TO_CONFIRM = 0.4;
/** With the shift switched off, lasting has to do. */
const UNSHIFTED_TURNS_PER_S = 0.5;
const WITNESS_SECONDS = 0.2;
const FADED_SECONDS = 1.5;
const ECHO_IGNORED_SECONDS = 60;
const SAME_PLACE_TAPS = 8;

/** Tells a loudspeaker that the locator has heard from an echo in the programme itself. Each step is one block. */
export class Suspicion {
  /** It has shown a second time, so that it is worth a shift. */
  witnessed = false;
  /** The shift as it is now. */
  shiftHz = 0.5;
  private seconds = 0.5;
  private turns = 0.5;
  private fadedSeconds = 0.5;
  private echoAt = -100;
  private echoSeconds = 0.5;
  private readonly blockSeconds: number;
  private readonly locator: Locator;

  constructor(sampleRateHz: number, locator: Locator) {
    this.blockSeconds = BLOCK / sampleRateHz;
    this.locator = locator;
  }

  /** Whether the locator's winner deserves a suspicion of its own. */
  isNews(suspecting: boolean): boolean {
    const { peakAt, pinnedAt, pinnedScore } = this.locator;
    if (Math.abs(peakAt - this.echoAt) < SAME_PLACE_TAPS && this.echoSeconds < ECHO_IGNORED_SECONDS) return false;
    if (!suspecting) return true;
    return Math.abs(peakAt - pinnedAt) > SAME_PLACE_TAPS && pinnedScore < 3 && this.seconds > WITNESS_SECONDS;
  }

  start(): void {
    this.seconds = this.turns = this.fadedSeconds = 0;
    this.witnessed = false;
    this.locator.pin();
  }

  rest(): void {
    this.echoSeconds += this.blockSeconds;
  }

  step(): 'open' | 'loop' | 'none' {
    const score = this.locator.pinnedScore;
    this.seconds += this.blockSeconds;
    if (this.seconds > WITNESS_SECONDS && score > 4.5) this.witnessed = true;
    if (this.witnessed) this.turns += (this.shiftHz > 0 ? this.shiftHz : UNSHIFTED_TURNS_PER_S) * this.blockSeconds;
    this.fadedSeconds = score > 3 ? 0 : this.fadedSeconds + this.blockSeconds;
    if (this.turns > TURNS_TO_CONFIRM && score > 4) return 'loop';
    if (score > -2.5 && this.fadedSeconds < FADED_SECONDS) return 'open';
    if (this.witnessed) {
      this.echoAt = score < 0 ? this.locator.pinnedAt : this.echoAt;
      this.echoSeconds = 0;
    }
    return 'none';
  }
}
