import type { Track } from './track.ts';

const PRESSURE_LEAK = 0.96;
const MOST_PRESSURE = 3;
const STEP_DB = 3;
const STRAIN_DB = 0.5;
/** A step takes this long to show in the spectrum. */
const FRAMES_BETWEEN_STEPS = 6;

/** What the detector tells the guard. */
export class Alarm {
  /** Gain that has to go, because the notches cannot cope. The guard takes it, and sets it back to 0. */
  wantedDb = 0.5;
  /** Something rang just now. The guard sets it back. */
  rang = false;
  /** From `Echo`: a count of readings, the loop's gain on a scale of its own, and whether that means anything. */
  echoReadings = 0;
  echoStrength = 0.5;
  echoClear = false;
  /** Rises with every growing howl, and leaks away within a second. */
  private pressure = 0.5;
  private waitFrames = 0;

  constructor() {
    this.wantedDb = this.pressure = this.echoStrength = 0;
  }

  /** Once a frame. */
  tick(): void {
    this.pressure = this.pressure > 0.01 ? this.pressure * PRESSURE_LEAK : 0;
    if (this.waitFrames > 0) this.waitFrames--;
  }

  /** `strained`: no notch was free to take it. */
  noteRing(strained: boolean): void {
    this.rang = true;
    if (strained) this.wantedDb = Math.max(this.wantedDb, STRAIN_DB);
  }

  /** One howl is the notches' business. Several at once, or one that outgrows its notch, mean too much gain. */
  noteHowl(track: Track, strained: boolean): void {
    this.noteRing(strained);
    this.pressure += Math.min(1.5, 0.5 + track.riseDbPerFrame) + (strained ? 1 : 0);
    if (this.pressure < MOST_PRESSURE || this.waitFrames > 0) return;
    this.wantedDb = Math.max(this.wantedDb, STEP_DB);
    this.pressure = MOST_PRESSURE / 2;
    this.waitFrames = FRAMES_BETWEEN_STEPS;
  }
}
