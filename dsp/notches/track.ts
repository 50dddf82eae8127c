import type { Slot } from './slot.ts';

const HISTORY = 64;
const DB_PER_NEPER = 10 / Math.LN10;
const TINY = 1e-20;
/** How far a tone may stray and still count as steady. */
const STRAY_BINS = 0.2;
const STRAY_SHARE = 0.0006;
const ATTACK_FRAMES = 5;
const CREEP_DB = 1.5;
const CREEP_LEAK_DB = 0.02;
const MOST_MISSES = 5;
/** Each step of a straight climb is at least this share of the mean step. */
const EVENNESS = 0.45;

/** A spectral peak, followed from frame to frame. */
export class Track {
  bin = 0;
  /** Its mean place, and its place in this frame, in bins. */
  place = 0.5;
  placeNow = 0.5;
  binHz = 0.5;
  levelDb = 0.5;
  /** Over the bins on its quieter side, as a ratio of powers. */
  prominence = 0.5;
  frames = 0;
  /** Frames in which it kept its frequency, less twice those in which it did not. */
  steadyFrames = 0;
  /** How far it has risen since its attack, with jumps left out. Beats and masking do not hide this. */
  creptDb = 0.5;
  /** The highest level that it has had. */
  topDb = 0.5;
  learnedDb = 0.5;
  /** Set by `grows`. */
  riseDbPerFrame = 0.5;

  /** A factor on the rise that `grows` asks for. */
  patience = 1.5;

  /** It has been cut, or should have been, and the effect is being watched. */
  watched = false;
  everCut = false;
  /** It was more than a doubt. */
  proved = false;
  retries = 0;
  /** The notch that was set against it, and how deep that was before. */
  slot: Slot | null = null;
  slotId = 0.5;
  depthBeforeDb = 0.5;
  /** How the track stood at the latest cut. */
  cutAt = 0;
  cutLevelDb = 0.5;
  /** A cut did nothing to it, so it is programme until it passes this level. */
  excusedToDb = 0.5;

  private misses = 0;
  readonly levelsDb = new Float32Array(HISTORY);

  get frequencyHz(): number {
    return this.place * this.binHz;
  }

  get lost(): boolean {
    return this.misses > MOST_MISSES;
  }

  begin(bin: number): void {
    this.bin = bin;
    this.frames = this.steadyFrames = this.misses = 0;
    this.watched = this.everCut = false;
    this.creptDb = 0;
    this.topDb = this.excusedToDb = Number.NEGATIVE_INFINITY;
  }

  follow(power: Float32Array): void {
    let bin = this.bin;
    if (power[bin + 1] > power[bin] || power[bin - 1] > power[bin]) bin += power[bin + 1] > power[bin - 1] ? 1 : -1;
    const top = power[bin] + TINY;
    const isPeak = top >= power[bin - 1] && top >= power[bin + 1];
    let steady = false;
    if (isPeak) {
      // Under a Hann window three magnitudes give a sine's place exactly.
      const below = Math.sqrt(power[bin - 1]);
      const above = Math.sqrt(power[bin + 1]);
      const offset = (2 * (above - below)) / (below + 2 * Math.sqrt(top) + above);
      this.placeNow = bin + offset;
      if (this.frames === 0) this.place = this.placeNow;
      const stray = this.placeNow - this.place;
      steady = Math.abs(stray) < STRAY_BINS + STRAY_SHARE * bin;
      this.place += stray * (steady ? 0.25 : 0.5);
      this.bin = Math.round(this.place);
      this.levelDb = DB_PER_NEPER * Math.log(top) + 5.6 * offset * offset;
    } else this.levelDb = DB_PER_NEPER * Math.log(power[this.bin] + TINY);
    const beside = Math.min(power[bin - 3] + power[bin - 4], power[bin + 3] + power[bin + 4]) / 2;
    this.prominence = top / (beside + TINY);
    this.steadyFrames = steady ? this.steadyFrames + 1 : Math.max(0, Math.min(this.steadyFrames, 24) - 2);
    this.misses = isPeak && this.prominence > 4 ? Math.max(0, this.misses - 1) : this.misses + 2;
    if (this.frames > ATTACK_FRAMES) {
      const riseDb = (this.levelDb - this.levelsDb[this.ago(1)]) / 2;
      this.creptDb = Math.max(0, this.creptDb + Math.max(-CREEP_DB, Math.min(CREEP_DB, riseDb)) - CREEP_LEAK_DB);
    }
    this.topDb = Math.max(this.topDb, this.levelDb);
    this.levelsDb[++this.frames % HISTORY] = this.levelDb;
  }

  /** Where in `levelsDb` an earlier frame is. Giving the level itself would allocate. */
  ago(frames: number): number {
    return (this.frames - frames) & (HISTORY - 1);
  }

  /** Whether it has climbed in a straight line of dB, as a loop does and the attack of a note does not. */
  grows(stride: number, steps: number, leastRiseDb: number): boolean {
    if (this.frames <= stride * steps) return false;
    const meanDb = (this.levelDb - this.levelsDb[this.ago(stride * steps)]) / steps;
    if (meanDb * steps < leastRiseDb * this.patience) return false;
    for (let step = 0; step < steps; step++) {
      const riseDb = this.levelsDb[this.ago(step * stride)] - this.levelsDb[this.ago((step + 1) * stride)];
      if (riseDb < EVENNESS * meanDb || riseDb > (2 - EVENNESS) * meanDb) return false;
    }
    this.riseDbPerFrame = meanDb / stride;
    return true;
  }
}
