import { QUANTUM } from '../stage.ts';
import { Fade } from './fade.ts';

const CROSSFADE_MS = 30;
/** Long enough for the gain to be down before suppression goes. */
const TAKE_BACK_MS = 80;
const GIVE_BACK_DB_PER_S = 20;

/** The order of a bypass: gain down, then suppression out; suppression in, then gain up. */
export class Bypass {
  wanted: boolean;
  /** Out at once and with no gain taken back, for a proof of the bare room. */
  bare = false;
  /** What suppression is buying now. The channel keeps it up to date. */
  boughtDb = 0.5;
  takenBackDb = 0.5;
  readonly fade: Fade;
  private waitedQuanta = 0;
  private readonly takeBackQuanta: number;
  private readonly giveBackDb: number;

  constructor(sampleRateHz: number, wanted: boolean) {
    this.wanted = wanted;
    this.boughtDb = this.takenBackDb = 0;
    this.fade = new Fade(sampleRateHz, CROSSFADE_MS, false);
    this.takeBackQuanta = Math.ceil((sampleRateHz * TAKE_BACK_MS) / 1000 / QUANTUM);
    this.giveBackDb = (GIVE_BACK_DB_PER_S * QUANTUM) / sampleRateHz;
  }

  tick(): void {
    if (this.wanted) {
      // It never comes up again during a bypass: a notch that lifts meanwhile says nothing about the room.
      this.takenBackDb = Math.max(this.takenBackDb, this.boughtDb);
      this.waitedQuanta = Math.min(this.waitedQuanta + 1, this.takeBackQuanta);
    } else {
      this.waitedQuanta = 0;
      if (this.fade.fullyOff) this.takenBackDb = Math.max(0, this.takenBackDb - this.giveBackDb);
    }
    this.fade.on = this.bare || this.waitedQuanta === this.takeBackQuanta;
    this.fade.tick();
  }
}
