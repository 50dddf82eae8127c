import type { EventWriter } from '../events.ts';
import type { StageContext } from '../stage.ts';
import { Hold } from './hold.ts';
import { BLOCK, MOST_PARTITIONS } from './layout.ts';
import type { CancellerLink } from './link.ts';
import type { Locator } from './locator.ts';
import type { LoopGauge } from './loop-gauge.ts';
import type { Model } from './model.ts';

/** A proved model's coherence with the room is this near to 1. */
const PROOF_TOLERANCE = 0.4;
/** The locator's memory from block to block: short for a loop that was just there, long against a performer's echoes. */
const LOST_KEPT = 0.95;
const BLANK_KEPT = 0.995;

/**
 *     blank ─ a loop is heard → suspected ─ it follows the shift → trusted ← it matches the room ─ proving
 *       └──── a loop is loaded ───────────→ lost ← it stops matching ─┘                               ↑
 *                                             └───────────── the loudspeaker is heard ────────────────┘
 */
export type Trust = 'blank' | 'suspected' | 'lost' | 'proving' | 'trusted';

/** The mean power gain of a loop that is a few dB under its limit. */
const USUAL_LOOP_POWER = 0.08;
/** An echo in the programme turns with the shift, and by then has turned against itself. Feedback does not. */
const TURNS_TO_CONFIRM = 0.7;
const LEAST_SUSPECTED_SECONDS = 0.3;
const WITNESS_SECONDS = 0.2;
const FADED_SECONDS = 1.5;
const ECHO_IGNORED_SECONDS = 60;
const FADER_SETTLES_SECONDS = 0.07;
const FAMILIAR_SECONDS = 3;
/** In a row, with no proof between. */
const MOST_JUMPS = 2;
const HEARD_AT_DB = -5;
const PROVING_SECONDS = 2;
/** Under this the loop is too faint to follow. */
const FAINT_DB = -32;
/** A model that is lost while the guard fights a howl is of no use. */
const USELESS_SECONDS = 4;

/** Decides how far one input's model is believed, and holds the gain back while it is not. */
export class Supervisor {
  trust: Trust = 'blank';
  readonly hold: Hold;
  /** A suspected loop has shown a second time, so that it is worth a shift. */
  witnessed = false;
  private adaptive = true;
  private mostPartitions = 1;
  private wantedPartitions = MOST_PARTITIONS;
  private seconds = 0.5;
  private turns = 0.5;
  private fadedSeconds = 0.5;
  private firstGain = 0.5;
  private jumps = 0;
  private faderKnown = false;
  private howlingSeconds = 0.5;
  private echoAt = -100.5;
  /** A calibration of a moment ago needs no proof, if the loop is under its limit. */
  private fresh = false;
  private readonly blockSeconds: number;
  private readonly events: EventWriter;
  private readonly input: number;
  private readonly model: Model;
  private readonly locator: Locator;
  private readonly gauge: LoopGauge;

  constructor({ sampleRateHz, events, channel }: StageContext, model: Model, locator: Locator, gauge: LoopGauge) {
    this.blockSeconds = BLOCK / sampleRateHz;
    this.events = events;
    this.input = channel;
    this.model = model;
    this.locator = locator;
    this.gauge = gauge;
    this.hold = new Hold(sampleRateHz, gauge);
    this.forget();
  }

  /** Whether the model is running. Otherwise the locator is. */
  get following(): boolean {
    return this.trust !== 'blank' && this.trust !== 'lost';
  }

  /** Nearly nothing has been learned of the loop yet, not even how strong it is. */
  get young(): boolean {
    return this.following && this.model.paths[0].unheardPower > 0;
  }

  configure(adaptive: boolean, mostPartitions: number): void {
    const { paths } = this.model;
    this.adaptive = adaptive;
    this.mostPartitions = mostPartitions;
    if (this.trust !== 'blank') this.fit();
    for (let index = 0; index < paths.length; index++) paths[index].learning = paths[index].fading && adaptive;
  }

  forget(): void {
    this.hold.take();
    this.gauge.forget();
    this.wantedPartitions = MOST_PARTITIONS;
    this.enter('blank');
  }

  load(own: Float32Array, other: Float32Array | null, fresh: boolean): void {
    const { model } = this;
    this.hold.take();
    this.wantedPartitions = Math.ceil(Math.max(own.length, other ? other.length : 0) / BLOCK);
    this.fit();
    model.paths[0].load(own);
    if (model.pathCount > 1 && other) model.paths[1].load(other);
    else if (model.pathCount > 1) this.expect(1);
    this.enter('lost');
    this.fresh = fresh;
    if (!fresh) this.hold.takeBlind();
  }

  /** The model may no longer be true. */
  doubt(): void {
    const { model } = this;
    if (this.trust === 'suspected') this.enter('blank');
    if (this.trust === 'blank') return;
    if (this.following) {
      for (let index = 0; index < model.pathCount; index++) model.paths[index].gain = model.paths[index].steadyGain;
      this.gauge.read();
    }
    this.hold.take();
    this.enter('lost');
  }

  /** Makes the model as long as the room needs and the settings allow. */
  private fit(): void {
    const { paths, pathCount } = this.model;
    const count = Math.min(this.mostPartitions, this.wantedPartitions);
    for (let index = 0; index < pathCount; index++) paths[index].resize(count);
  }

  /** Once a block, with the spectrum of the input, after the model has studied it. */
  step(heard: number, link: CancellerLink): void {
    this.seconds += this.blockSeconds;
    if (this.trust === 'blank') this.listen(heard);
    else if (this.trust === 'suspected') this.confirm(heard, link);
    else if (this.trust === 'lost') this.search(heard, link);
    else if (this.model.jumped && this.jumps++ < MOST_JUMPS) this.followJump(link);
    else if (this.trust === 'proving') this.prove(link);
    else this.watch();
  }

  /** The locator has a winner. */
  located(link: CancellerLink): void {
    if (this.trust === 'lost') this.relocate(link);
    else if (this.adaptive && this.isNews()) this.suspect();
  }

  private isNews(): boolean {
    const { peakAt, pinnedAt, pinnedScore } = this.locator;
    if (Math.abs(peakAt - this.echoAt) < 8 && this.seconds < ECHO_IGNORED_SECONDS) return false;
    return this.trust === 'blank' || (Math.abs(peakAt - pinnedAt) > 8 && pinnedScore < 3 && this.seconds > 0.2);
  }

  private enter(trust: Trust): void {
    const { model, locator } = this;
    const before = this.trust;
    this.faderKnown = this.following;
    if (trust === 'trusted') this.jumps = 0;
    this.trust = trust;
    this.seconds = this.howlingSeconds = 0;
    this.fresh = this.witnessed = false;
    locator.familiar[0] = model.paths[0].steadyPeakAt;
    locator.familiar[1] = 0;
    locator.kept = trust === 'lost' ? LOST_KEPT : BLANK_KEPT;
    if (trust === 'lost' || (trust === 'blank' && before !== 'suspected')) locator.restart();
    for (let index = 0; index < model.pathCount; index++) {
      const path = model.paths[index];
      model.faders[index].settled = trust !== 'proving';
      path.fading = trust === 'trusted' || trust === 'suspected';
      path.learning = path.fading && this.adaptive;
    }
  }

  private listen(heard: number): void {
    this.hold.creep();
    this.locator.hear(heard, null);
  }

  private suspect(): void {
    const { model } = this;
    this.fit();
    model.paths[0].steadyPeakAt = Math.round(this.locator.peakAt);
    for (let index = 0; index < model.pathCount; index++) this.expect(index);
    model.restart(true);
    this.turns = this.fadedSeconds = 0;
    this.locator.pin();
    this.enter('suspected');
  }

  private expect(index: number): void {
    const { paths } = this.model;
    paths[index].expect(paths[0].steadyPeakAt | 0, index === 0);
    paths[index].unheardPower = USUAL_LOOP_POWER * Math.exp((-this.gauge.forwardDb * Math.LN10) / 10);
  }

  private confirm(heard: number, link: CancellerLink): void {
    const { locator } = this;
    locator.hear(heard, null);
    if (this.seconds > WITNESS_SECONDS && locator.pinnedScore > 4.5) this.witnessed = true;
    if (this.witnessed) this.turns += (link.shiftHz > 0 ? link.shiftHz : 0.5) * this.blockSeconds;
    const score = locator.pinnedScore;
    if (score > 3) this.fadedSeconds = 0;
    else this.fadedSeconds += this.blockSeconds;
    if (this.turns > TURNS_TO_CONFIRM && this.seconds > LEAST_SUSPECTED_SECONDS && score > 4) this.enter('trusted');
    else if (score < -2.5 || this.fadedSeconds > FADED_SECONDS) {
      if (score < 0) this.echoAt = locator.pinnedAt;
      this.enter('blank');
    }
  }

  private search(heard: number, link: CancellerLink): void {
    const { model, gauge, hold } = this;
    if (model.rebuilding) return;
    if (gauge.measuredPeak > 0) {
      gauge.read();
      hold.take();
      if (this.fresh && hold.db < 3) {
        model.restart(true);
        this.enter('trusted');
        return;
      }
    }
    hold.search();
    // Given long enough, chance alone finds a loop in its old place.
    if (this.seconds > FAMILIAR_SECONDS) this.locator.familiar[0] = 0;
    this.locator.hear(heard, model.paths[0].direct);
    if (link.guardDb > 0) this.howlingSeconds += this.blockSeconds;
    if (this.howlingSeconds > USELESS_SECONDS && this.adaptive) this.forget();
  }

  private relocate(link: CancellerLink): void {
    const { model, gauge } = this;
    const { paths } = model;
    const lag = this.locator.peakAt - paths[0].steadyPeakAt;
    const jump = Math.round(lag);
    if (Math.abs(jump) > 2) this.events.report('roundTripJumped', this.input, jump);
    this.wantedPartitions += Math.round(jump / BLOCK);
    this.fit();
    // After a while the fader may be anywhere. But a loop is first heard a little under its limit.
    gauge.read();
    const heardDb = Math.max(this.hold.db, link.guardDb) + HEARD_AT_DB;
    const guess = this.faderKnown && this.seconds < 1 ? 1 : Math.exp(((heardDb - gauge.bareDb) * Math.LN10) / 20);
    for (let index = 0; index < model.pathCount; index++) {
      paths[index].gain *= guess;
      paths[index].delay = Math.abs(lag - jump) < 0.3 ? jump : lag;
      paths[index].relocate();
    }
    model.restart(false);
    this.firstGain = paths[0].gain;
    this.enter('proving');
  }

  private followJump(link: CancellerLink): void {
    this.doubt();
    this.locator.peakAt = this.model.paths[0].direct.peakAt;
    if (!this.model.rebuilding) this.relocate(link);
  }

  private prove(link: CancellerLink): void {
    const { model, hold, seconds } = this;
    if (seconds < FADER_SETTLES_SECONDS) return;
    this.gauge.read();
    hold.prove();
    const { gain, variance } = model.faders[0];
    const heard = gain * gain > 25 * variance;
    const { rounds, review } = model.paths[0];
    const matches =
      rounds > 0 && Math.abs(review.aligner.coherence - 1) + 2 * review.aligner.coherenceError < PROOF_TOLERANCE;
    if (heard && (matches || seconds > PROVING_SECONDS)) {
      link.caughtUp = true;
      for (let index = 0; index < model.pathCount; index++) model.paths[index].commitGain();
      this.enter('trusted');
    } else if (seconds > PROVING_SECONDS || gain < 0.1 * this.firstGain) this.doubt();
  }

  private watch(): void {
    const { model, gauge } = this;
    if (model.broken) {
      this.doubt();
      if (model.faders[0].soared && gauge.bareDb > -10) this.hold.takeBlind();
      this.faderKnown = !model.faders[0].soared;
      return;
    }
    gauge.read();
    this.hold.release();
    if (gauge.bareDb - this.hold.db < FAINT_DB && !this.young) this.enter('lost');
  }
}
