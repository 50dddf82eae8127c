import type { EventWriter } from '../events.ts';
import type { Alarm } from '../notches/alarm.ts';
import type { ChannelSettings } from '../settings.ts';
import { type Lanes, QUANTUM, type Stage, type StageContext } from '../stage.ts';
import { Level } from './level.ts';
import { Recovery } from './recovery.ts';
import { Runaway } from './runaway.ts';

const USUAL_UNDER_CEILING_DB = 22;
const PINNED_UNDER_PEAK_DB = 4;
const PRIMED_FROM_DB = 3;
const PROVEN_SECONDS = 2;
const HOLD_GLIDE = 0.25;
const DUCK_GLIDE = 0.7;

/** Turns the channel down while a howl outruns everything else. */
export class Guard implements Stage {
  /** How far the channel is turned down now. Never negative. */
  reductionDb = 0.5;
  /** How far the loop stands over the bare limit, as far as anybody knows. */
  boughtDb = 0.5;
  /** False while the loudspeaker does not get what the guard hears: mute, true bypass, a measurement. */
  listening = true;
  /** The canceller is holding gain back. */
  masked = false;
  /** Set for one quantum when it has taken gain for a howl. */
  struck = false;
  private startGain = 0.5;
  private endGain = 0.5;
  private engaged = false;
  private readonly level = new Level();
  private readonly runaway: Runaway;
  private readonly recovery: Recovery;
  private readonly alarm: Alarm;
  private readonly events: EventWriter;
  private readonly channel: number;

  constructor({ sampleRateHz, events, channel }: StageContext, alarm: Alarm) {
    this.runaway = new Runaway(sampleRateHz, this.level);
    this.recovery = new Recovery(sampleRateHz);
    this.alarm = alarm;
    this.events = events;
    this.channel = channel;
    this.reductionDb = this.boughtDb = 0;
    this.startGain = this.endGain = 1;
  }

  configure({ limiter, inputGainDb, outputGainDb }: ChannelSettings): void {
    const fullDb = Math.min(inputGainDb, limiter.ceilingDbfs - outputGainDb);
    this.runaway.leastUsualDb = fullDb - USUAL_UNDER_CEILING_DB;
    this.runaway.pinnedDb = fullDb - PINNED_UNDER_PEAK_DB;
  }

  /** The cause is mended: the gain comes back within a second or two, unless something rings on the way. */
  releaseSoon(): void {
    this.recovery.hurry();
  }

  /** Gives the guard the signal ahead of the dynamics, which would hide a howl's growth. */
  listen(lanes: Lanes, from: number, to: number): void {
    this.level.hear(lanes, from, to);
  }

  process(lanes: Lanes, from: number, to: number): void {
    const start = this.startGain;
    if (start === 1 && this.endGain === 1) return;
    const slope = (this.endGain - start) / QUANTUM;
    for (let lane = 0; lane < lanes.length; lane++) {
      const samples = lanes[lane];
      for (let i = from; i < to; i++) samples[i] *= start + slope * i;
    }
  }

  tick(): void {
    const { runaway, recovery, alarm } = this;
    this.level.tick();
    runaway.proven = recovery.sinceSeconds < PROVEN_SECONDS;
    runaway.primed = runaway.proven || this.boughtDb > PRIMED_FROM_DB;
    runaway.masked = this.masked;
    runaway.tick();
    const wantedDb = Math.max(runaway.provedDb, alarm.wantedDb);
    this.struck = wantedDb > 0 && this.listening;
    if (this.struck) this.engage(wantedDb);
    if (this.listening) recovery.tick(alarm);
    alarm.wantedDb = 0;
    alarm.rang = false;
    if (this.engaged && recovery.heldDb === 0) {
      this.engaged = false;
      this.events.report('guardReleased', this.channel);
    }

    this.startGain = this.endGain;
    const gapDb = recovery.heldDb + runaway.duckDb - this.reductionDb;
    if (gapDb === 0) return;
    const glide = Math.abs(gapDb) < 0.001 ? 1 : runaway.duckDb > 0 ? DUCK_GLIDE : HOLD_GLIDE;
    this.reductionDb = Math.max(0, this.reductionDb + glide * gapDb);
    this.endGain = Math.exp(this.reductionDb * (-Math.LN10 / 20));
  }

  private engage(db: number): void {
    this.recovery.take(db);
    if (!this.engaged) this.events.report('guardEngaged', this.channel, this.recovery.heldDb);
    this.engaged = true;
  }
}
