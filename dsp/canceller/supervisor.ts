import type { EventWriter } from '../events.ts';
import type { StageContext } from '../stage.ts';
import { Hold } from './hold.ts';
import { BLOCK } from './layout.ts';
import type { CancellerLink } from './link.ts';
import type { Locator } from './locator.ts';
import type { LoopGauge } from './loop-gauge.ts';
import type { Model } from './model.ts';
import { Proof } from './proof.ts';
import { Suspicion } from './suspicion.ts';

/**
 *     blank ─ a loop is heard → suspected ─ it follows the shift → trusted ─ it stops matching → proving
 *       │                                                            ↑───── it matches the room ──┘ │ ↑
 *       └─ a loop is loaded → lost ←──────────── the direct sound has gone ─────────────────────────┘ │
 *                              └──────────────── the loudspeaker is heard ────────────────────────────┘
 */
export type Trust = 'blank' | 'suspected' | 'lost' | 'proving' | 'trusted';

/** The locator's memory from block to block: short for a loop that was just there, long against a performer's echoes. */
const LOST_KEPT = 0.95;
const BLANK_KEPT = 0.995;
/** Given longer, chance alone finds a loop in its old place. */
const FAMILIAR_SECONDS = 3;
/** In a row, with no proof between. */
const MOST_JUMPS = 2;
/** A loop is first heard about here. */
const HEARD_AT_DB = -5;
const SURE_DB = -3;
/** Under this the loop is too faint to follow. */
const FAINT_DB = -32;
/** A model that is lost while the guard fights a howl is of no use. */
const USELESS_SECONDS = 6;

/** Decides how far one input's model is believed, and holds the gain back while it is not. */
export class Supervisor {
  trust: Trust = 'blank';
  readonly hold: Hold;
  readonly suspicion: Suspicion;
  private adaptive = true;
  private seconds = 0.5;
  private howlingSeconds = 0.5;
  private lastGuardDb = 0.5;
  private blocks = 0;
  private jumps = 0;
  private jumpSamples = 0;
  private faderKnown = false;
  /** A calibration of a moment ago needs no proof, if the loop is under its limit. */
  private fresh = false;
  private readonly proof: Proof;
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
    this.suspicion = new Suspicion(sampleRateHz, locator);
    this.proof = new Proof(sampleRateHz, model);
    this.forget();
  }

  /** Whether the model is running. */
  get following(): boolean {
    return this.trust !== 'blank' && this.trust !== 'lost';
  }

  configure(adaptive: boolean, mostPartitions: number): void {
    this.adaptive = adaptive;
    this.model.mostPartitions = mostPartitions;
    if (this.trust !== 'blank') this.model.fit();
    this.permit();
  }

  forget(): void {
    this.hold.take();
    this.gauge.forget();
    this.enter('blank');
  }

  load(own: Float32Array, other: Float32Array | null, fresh: boolean): void {
    this.hold.take();
    this.model.load(own, other);
    this.enter('lost');
    this.fresh = fresh;
    this.faderKnown = fresh;
    if (!fresh) this.hold.takeBlind();
  }

  /** The model may no longer be true, or be in the right place. */
  doubt(): void {
    if (this.trust === 'suspected') this.enter('blank');
    if (this.trust === 'blank') return;
    this.retreat();
    this.enter('lost');
  }

  /** Once a block, with the spectrum of the input, after the model has studied it. */
  step(heard: number, link: CancellerLink): void {
    this.seconds += this.blockSeconds;
    if (this.trust === 'blank' || this.trust === 'suspected') this.listen(heard, link);
    else if (this.trust === 'lost') this.search(heard, link);
    else if (this.model.jumped) this.followJump(link);
    else if (this.trust === 'proving') this.prove(link);
    else this.watch(link);
    this.lastGuardDb = link.guardDb;
  }

  /** The locator has a winner. */
  located(link: CancellerLink): void {
    if (this.trust === 'lost') this.relocate(link);
    else if (this.adaptive && this.suspicion.isNews(this.trust === 'suspected')) {
      this.model.expect(Math.round(this.locator.peakAt));
      this.enter('suspected');
      this.suspicion.start();
    }
  }

  private enter(trust: Trust): void {
    const { locator } = this;
    if (trust === 'lost' || (trust === 'blank' && this.trust !== 'suspected')) locator.restart();
    if (trust === 'trusted') this.jumps = 0;
    locator.familiar[0] = this.model.paths[0].steadyPeakAt;
    locator.familiar[1] = 0;
    locator.kept = trust === 'lost' ? LOST_KEPT : BLANK_KEPT;
    this.faderKnown = this.following;
    this.trust = trust;
    this.seconds = this.howlingSeconds = this.blocks = 0;
    this.fresh = this.suspicion.witnessed = false;
    this.permit();
  }

  private permit(): void {
    const { model, trust } = this;
    for (let index = 0; index < model.paths.length; index++) {
      const path = model.paths[index];
      model.faders[index].settled = trust !== 'proving';
      path.fading = trust === 'trusted' || trust === 'suspected';
      path.learning = path.fading && this.adaptive;
    }
  }

  /** Back to the fader as it stood before the trouble, and under the bare limit by that. */
  private retreat(): void {
    const { paths, pathCount } = this.model;
    for (let index = 0; this.trust === 'trusted' && index < pathCount; index++) paths[index].keepSafe();
    if (this.following) {
      for (let index = 0; index < pathCount; index++) paths[index].gain = paths[index].steadyGain;
      this.gauge.read();
    }
    this.hold.take();
  }

  private listen(heard: number, link: CancellerLink): void {
    const { suspicion } = this;
    this.hold.creep();
    this.locator.hear(heard, null);
    suspicion.shiftHz = link.shiftHz;
    suspicion.rest();
    if (this.trust === 'blank') return;
    const verdict = suspicion.step();
    if (verdict !== 'open') this.enter(verdict === 'loop' ? 'trusted' : 'blank');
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
    if (link.guardDb > this.lastGuardDb + 2) hold.struck();
    hold.search();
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
    this.jumpSamples = jump;
    model.lengthen(Math.round(jump / BLOCK));
    gauge.read();
    this.hold.heard();
    const heardDb = Math.max(this.hold.db, link.guardDb) + HEARD_AT_DB;
    const guess = this.faderKnown && this.seconds < 1 ? 1 : Math.exp(((heardDb - gauge.bareDb) * Math.LN10) / 20);
    for (let index = 0; index < model.pathCount; index++) {
      paths[index].gain *= guess;
      paths[index].delay = Math.abs(lag - jump) < 0.3 ? jump : lag;
      paths[index].relocate();
    }
    model.restart(false);
    this.enter('proving');
    this.proof.start(true, false);
  }

  private followJump(link: CancellerLink): void {
    this.doubt();
    this.locator.peakAt = this.model.paths[0].direct.peakAt;
    if (!this.model.rebuilding && this.jumps++ < MOST_JUMPS) this.relocate(link);
  }

  private prove(link: CancellerLink): void {
    const { model, proof } = this;
    const verdict = proof.step();
    if (proof.faderSettled) {
      this.gauge.read();
      this.hold.prove();
    }
    if (verdict === 'proved' || verdict === 'directAlone') {
      if (verdict === 'proved') link.caughtUp = true;
      else for (let index = 0; index < model.pathCount; index++) model.paths[index].distrust();
      if (Math.abs(this.jumpSamples) > 2) this.events.report('roundTripJumped', this.input, this.jumpSamples);
      this.jumpSamples = 0;
      model.commit();
      this.enter('trusted');
    } else if (verdict === 'failed') {
      this.doubt();
      this.hold.unproved();
    }
  }

  private watch(link: CancellerLink): void {
    const { model, gauge } = this;
    if (model.broken) {
      const { still } = model;
      this.retreat();
      if (model.faders[0].soared && gauge.bareDb > -10) this.hold.takeMore();
      model.reconsider();
      this.enter('proving');
      this.proof.start(still, still);
      return;
    }
    this.blocks = (this.blocks + 1) % 2;
    if (this.blocks === 1) gauge.read();
    // A howl that the model cannot account for, such as a second microphone's.
    if (link.howled && gauge.residualDb < SURE_DB && gauge.bareDb > SURE_DB) {
      for (let index = 0; index < model.pathCount; index++) model.paths[index].review.drift.alarm();
    }
    this.hold.release();
    if (gauge.bareDb - this.hold.db < FAINT_DB && !model.young) this.doubt();
  }
}
