import type { Alarm } from '../notches/alarm.ts';
import { QUANTUM } from '../stage.ts';

const DEEPEST_DB = 60;
const WAIT_SECONDS = 0.7;
const CREEP_DB_PER_S = 0.5;
const DOUBLING_SECONDS = 2;
const FASTEST_DB_PER_S = 15;
const RING_SETBACK_SECONDS = 1;
const GONE_SHARE = 0.4;
const RUSH_DB = 8;

/** Holds gain off after a howl, and decides how fast it may come back. */
export class Recovery {
  heldDb = 0.5;
  /** Since gain was last taken. */
  sinceSeconds = 1000.5;
  /** The pace doubles as this grows. */
  private quietSeconds = 0.5;
  /** Gain that may come back at full speed. */
  private freeDb = 0.5;
  private rushedSeconds = 1000.5;
  private distrustSeconds = 0.5;
  /** The echo's strength with the loop just under its limit. */
  private edge = 0.5;
  private edgeReadings = 0;
  private weakReadings = 0;
  private lastStrength = 0.5;
  private seenReadings = 0;
  private readonly quantumSeconds: number;

  constructor(sampleRateHz: number) {
    this.quantumSeconds = QUANTUM / sampleRateHz;
    this.heldDb = this.quietSeconds = this.freeDb = this.distrustSeconds = this.edge = 0;
  }

  take(db: number): void {
    if (this.heldDb === 0) this.edgeReadings = 0;
    if (this.rushedSeconds < 1) this.distrustSeconds = 20;
    this.heldDb = Math.min(DEEPEST_DB, this.heldDb + db);
    this.sinceSeconds = this.quietSeconds = this.freeDb = this.weakReadings = 0;
  }

  hurry(): void {
    this.freeDb = this.heldDb;
  }

  tick(alarm: Alarm): void {
    const seconds = this.quantumSeconds;
    this.sinceSeconds += seconds;
    this.rushedSeconds += seconds;
    this.distrustSeconds = Math.max(0, this.distrustSeconds - seconds);
    if (this.heldDb === 0) return;
    if (alarm.echoReadings !== this.seenReadings) this.readEcho(alarm);
    if (alarm.rang) {
      this.quietSeconds = Math.min(this.quietSeconds, WAIT_SECONDS + DOUBLING_SECONDS) - RING_SETBACK_SECONDS;
      this.quietSeconds = Math.max(0, this.quietSeconds);
      this.freeDb = 0;
    }
    this.quietSeconds += seconds;
    let dbPerSecond = 0;
    if (this.freeDb > 0) {
      dbPerSecond = FASTEST_DB_PER_S;
      this.freeDb -= dbPerSecond * seconds;
      this.rushedSeconds = 0;
    } else if (this.quietSeconds > WAIT_SECONDS) {
      const pace = CREEP_DB_PER_S * Math.exp((Math.LN2 * (this.quietSeconds - WAIT_SECONDS)) / DOUBLING_SECONDS);
      dbPerSecond = Math.min(FASTEST_DB_PER_S / 3, pace);
    }
    this.heldDb = Math.max(0, this.heldDb - dbPerSecond * seconds);
  }

  private readEcho(alarm: Alarm): void {
    this.seenReadings = alarm.echoReadings;
    const strength = alarm.echoStrength;
    const mean = (strength + this.lastStrength) / 2;
    this.lastStrength = strength;
    const weak = this.edgeReadings >= 3 && strength < GONE_SHARE * this.edge;
    this.weakReadings = weak ? this.weakReadings + 1 : 0;
    if (this.weakReadings >= 2 && mean < GONE_SHARE * this.edge && this.distrustSeconds === 0) this.freeDb = RUSH_DB;
    else if (!weak && alarm.echoClear && this.rushedSeconds > 1) {
      this.freeDb = 0;
      this.edgeReadings = Math.min(8, this.edgeReadings + 1);
      this.edge += (strength - this.edge) / this.edgeReadings;
    }
  }
}
