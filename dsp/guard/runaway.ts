import { QUANTUM } from '../stage.ts';
import type { Level } from './level.ts';

/** The programme's level is learned this many blocks late, so that a runaway cannot teach it. */
const LEARN_BLOCKS = 40;
const FORGET_DB_PER_S = 0.3;
const CLIMB_OVER_USUAL_DB = 3;
const LEAP_OVER_USUAL_DB = 7;
const DUCK_UNDER_USUAL_DB = 5;
const DUCK_SECONDS = 0.06;
const PINNED_SECONDS = 0.25;
const PINNED_DB_PER_S = 300;
const DEEPEST_DUCK_DB = 48;
const RETURN_DB_PER_S = 150;
const REBOUND_DB = 6;
const WATCH_SECONDS = 0.3;
/** Near a howl, one false alarm teaches no more than this. */
const PRIMED_LESSON_DB = 4;
/** Nor may a slow swell of many howls raise the usual level ahead of itself. */
const PRIMED_DB_PER_BLOCK = 0.02;
const RETEST_SECONDS = 5;

/**
 * Catches a howl that grows too fast for any spectrum. On a suspicion it ducks, then gives the gain back within a
 * tenth of a second, and watches the input: programme does not care, and feedback comes back with the gain.
 */
export class Runaway {
  duckDb = 0.5;
  /** Set for one quantum when a runaway is proved: how much gain has to stay off. */
  provedDb = 0.5;
  /** The programme is taken to be at least this loud. */
  leastUsualDb = 0.5;
  /** At this level the input clips, or the output would, so that no growth can be seen. */
  pinnedDb = 0.5;
  /** The loop could run away within one turn, so that a mere leap is suspect. */
  primed = false;
  /** A howl was proved a moment ago. */
  proven = false;
  /** Something else is holding the loop down, so that a level which falls away proves nothing. */
  masked = false;
  private state: 'calm' | 'ducking' | 'returning' = 'calm';
  private usualDb = -200.5;
  private stateSeconds = 0.5;
  private pinnedSeconds = 0.5;
  private lidDb = 0.5;
  private highestDb = 0.5;
  private lowestDb = 0.5;
  private takenDb = 0.5;
  private strikes = 0;
  private readonly level: Level;
  private readonly quantumSeconds: number;

  constructor(sampleRateHz: number, level: Level) {
    this.level = level;
    this.quantumSeconds = QUANTUM / sampleRateHz;
    this.duckDb = this.provedDb = this.pinnedSeconds = 0;
  }

  tick(): void {
    this.provedDb = 0;
    this.stateSeconds += this.quantumSeconds;
    this.usualDb = Math.max(this.leastUsualDb, this.usualDb - FORGET_DB_PER_S * this.quantumSeconds);
    if (this.state === 'calm') this.look();
    else if (this.state === 'ducking') this.duck();
    else this.giveBack();
  }

  private look(): void {
    const { level } = this;
    const overDb = level.nowDb - this.usualDb;
    if (level.nowDb > this.pinnedDb) this.pinnedSeconds += this.quantumSeconds;
    else this.pinnedSeconds = Math.min(0, this.pinnedSeconds + this.quantumSeconds);
    const climbs = level.blockEnded && overDb > CLIMB_OVER_USUAL_DB && level.climbs();
    if (climbs || (this.primed && overDb > LEAP_OVER_USUAL_DB) || this.pinnedSeconds > PINNED_SECONDS) {
      this.takenDb = 0;
      this.strikes = this.proven || climbs ? 1 : 0;
      this.lidDb = Math.min(this.usualDb, level.nowDb - 3) - DUCK_UNDER_USUAL_DB;
      this.startDuck();
    } else if (level.blockEnded && this.stateSeconds > 0.5 && !this.masked) {
      const mostDb = this.primed ? Math.min(this.usualDb + PRIMED_DB_PER_BLOCK, this.pinnedDb) : this.pinnedDb;
      this.usualDb = Math.max(this.usualDb, Math.min(level.historyDb[level.ago(LEARN_BLOCKS)], mostDb));
    }
  }

  private startDuck(): void {
    this.state = 'ducking';
    this.stateSeconds = 0;
    this.highestDb = this.level.nowDb;
    this.duck();
  }

  private duck(): void {
    const { nowDb } = this.level;
    const pinned = nowDb > this.pinnedDb && this.stateSeconds < PINNED_SECONDS;
    const pushedDb = this.duckDb + (pinned ? PINNED_DB_PER_S * this.quantumSeconds : 0);
    this.duckDb = Math.min(DEEPEST_DUCK_DB, Math.max(pushedDb, nowDb - this.takenDb - this.lidDb));
    this.highestDb = Math.max(this.highestDb, nowDb);
    if (pinned || this.stateSeconds < DUCK_SECONDS) return;
    this.state = 'returning';
    this.stateSeconds = 0;
    this.lowestDb = nowDb;
  }

  private giveBack(): void {
    const { nowDb } = this.level;
    if (this.duckDb > 0) this.stateSeconds = 0;
    this.duckDb = Math.max(0, this.duckDb - RETURN_DB_PER_S * this.quantumSeconds);
    this.lowestDb = Math.min(this.lowestDb, nowDb);
    const followed = this.lowestDb < this.highestDb - REBOUND_DB || nowDb > this.highestDb + 3;
    if (followed && nowDb > this.lowestDb + REBOUND_DB && nowDb - this.duckDb > this.lidDb + DUCK_UNDER_USUAL_DB + 2) {
      if (++this.strikes > 1) {
        this.provedDb = this.duckDb + 8;
        this.duckDb = 0;
        this.takenDb += this.provedDb;
      }
      this.startDuck();
    } else if (this.stateSeconds > WATCH_SECONDS) {
      const mostDb = this.primed ? Math.min(this.usualDb + PRIMED_LESSON_DB, this.pinnedDb) : this.pinnedDb;
      if (this.strikes < 2 && !this.masked) this.usualDb = Math.max(this.usualDb, Math.min(this.highestDb, mostDb));
      this.pinnedSeconds = -RETEST_SECONDS;
      this.state = 'calm';
      this.stateSeconds = 0;
    }
  }
}
