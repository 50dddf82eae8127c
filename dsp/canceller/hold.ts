import { BLOCK } from './layout.ts';
import type { LoopGauge } from './loop-gauge.ts';

/** The damper keeps a residual loop from howling up to about here. */
const DAMPED_DB = 8.5;
/** How far under the bare limit a loop is held. */
const UNDER_LIMIT_DB = 4;
/** For a fader that may be anywhere. */
const BLIND_DB = 30;
const NUDGE_DB = 4;
const WAIT_SECONDS = 0.2;
/** Slow enough for the locator to hear the loop before it reaches its limit. */
const SEARCH_DB_PER_S = 10;
/** Where a blind search has met the loop before. Music may not show the loudspeaker a second time. */
const WARY_DB_PER_S = 0.7;
/** A loop that seems to be heard under more than this is mostly chance. */
const MOST_HEARD_DB = 15;
const TAKE_DB_PER_S = 25;
const PROVED_DB_PER_S = 60;
const CREEP_DB_PER_S = 3;

/** Gain that is held back until the model has proved true. Each step is one block. */
export class Hold {
  db = 0.5;
  /** Speech soon shows the loudspeaker again, so that wariness would only cost it time. */
  music = false;
  private waitSeconds = 0.5;
  /** No model has proved true since the fader might have been anywhere. */
  private blind = false;
  /** From here down the search is wary. */
  private waryDb = 0.5;
  private heardDb = 0.5;
  private readonly blockSeconds: number;
  private readonly gauge: LoopGauge;

  constructor(sampleRateHz: number, gauge: LoopGauge) {
    this.blockSeconds = BLOCK / sampleRateHz;
    this.gauge = gauge;
    this.db = this.waitSeconds = this.waryDb = this.heardDb = 0;
  }

  takeBlind(): void {
    this.db = Math.max(this.db, BLIND_DB);
    this.blind = true;
    this.waryDb = 0;
    this.take();
  }

  /** Behind a mute the fader may have been nudged. */
  takeMore(): void {
    this.take();
    this.db = Math.max(this.db, this.gauge.bareDb + UNDER_LIMIT_DB + NUDGE_DB);
  }

  /** Down to under the bare limit, by the last reading. */
  take(): void {
    this.db = Math.max(this.db, this.gauge.bareDb + UNDER_LIMIT_DB);
    this.waitSeconds = WAIT_SECONDS;
  }

  /** The guard has met the loop first. A blind search has no reading to go by, so it steps back. */
  struck(): void {
    this.take();
    if (!this.blind || !this.music) return;
    this.db += UNDER_LIMIT_DB;
    this.waryDb = this.db;
  }

  heard(): void {
    this.heardDb = this.db;
  }

  /** What was heard did not prove true, but may have been the loop all the same. */
  unproved(): void {
    if (this.blind && this.music && this.heardDb < MOST_HEARD_DB) this.waryDb = this.db;
  }

  /** While the loop is not heard. */
  search(): void {
    const dbPerSecond = this.db > this.waryDb ? SEARCH_DB_PER_S : WARY_DB_PER_S;
    if (this.waitSeconds > 0) this.waitSeconds -= this.blockSeconds;
    else this.db = Math.max(0, this.db - dbPerSecond * this.blockSeconds);
    this.waryDb = Math.min(this.waryDb, this.db);
  }

  /** While the fader is known, and the model is not yet. */
  prove(): void {
    this.db = Math.max(this.db, this.gauge.bareDb + UNDER_LIMIT_DB);
  }

  /** As far as the model is good for, and back again if it gets worse. */
  release(): void {
    this.blind = false;
    this.waryDb = 0;
    const overDb = this.gauge.residualDb - this.db;
    const dbPerSecond = overDb < 0 ? -PROVED_DB_PER_S : overDb < DAMPED_DB ? -CREEP_DB_PER_S : TAKE_DB_PER_S;
    this.db = Math.max(0, this.db + dbPerSecond * this.blockSeconds);
  }

  /** With no canceller to come, slowly enough for notches and guard to meet the first ring. */
  creep(): void {
    this.db = Math.max(0, this.db - CREEP_DB_PER_S * this.blockSeconds);
  }
}
