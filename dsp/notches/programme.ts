import type { Track } from './track.ts';

const BANDS = 32;
const BANDS_PER_NEPER = 3 / Math.LN2;
const LOWEST_HZ = 16;
const QUIETEST_DB = -30;
const LOUDEST_DB = -10;
const LOUDEST_FALL_DB = 0.02;
const LOUDEST_RISE_DB = 2;
const BAND_FALL_DB = 0.1;
const STRONGEST_FALL_DB = 1;
const FALLEN_DB = 10;

/** What the performer has lately been doing, as a yardstick for peaks. Falls and rises are for one frame. */
export class Programme {
  /** The loudest partial of the last minute or so. */
  loudestDb = 0.5;
  /** The strongest peak of the moment. */
  strongestDb = 0.5;
  /** The loudest recent partial in each third of an octave. */
  private readonly usualDb = new Float32Array(BANDS).fill(-120);

  constructor() {
    this.loudestDb = this.strongestDb = QUIETEST_DB;
  }

  tick(): void {
    this.loudestDb = Math.max(QUIETEST_DB, this.loudestDb - LOUDEST_FALL_DB);
    this.strongestDb = Math.max(-120, this.strongestDb - STRONGEST_FALL_DB);
    for (let band = 0; band < BANDS; band++) this.usualDb[band] = Math.max(-120, this.usualDb[band] - BAND_FALL_DB);
  }

  /** Only a peak that falls by itself is known to be programme, since a howl never does. */
  learn(track: Track): void {
    this.strongestDb = Math.max(this.strongestDb, track.levelDb);
    if (track.everCut || track.topDb === track.learnedDb || track.levelDb > track.topDb - FALLEN_DB) return;
    const levelDb = track.topDb - track.creptDb;
    track.learnedDb = track.topDb;
    const band = this.bandOf(track);
    this.usualDb[band] = Math.max(this.usualDb[band], levelDb);
    if (levelDb > this.loudestDb) this.loudestDb = Math.min(LOUDEST_DB, levelDb, this.loudestDb + LOUDEST_RISE_DB);
  }

  /** Whether it is louder, by whole dB, than the programme has been at its pitch. */
  standsOut(track: Track, byDb: number): boolean {
    return track.levelDb > this.usualDb[this.bandOf(track)] + byDb;
  }

  private bandOf(track: Track): number {
    return Math.max(0, Math.min(BANDS - 1, BANDS_PER_NEPER * Math.log((track.place * track.binHz) / LOWEST_HZ))) | 0;
  }
}
