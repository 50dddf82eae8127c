import { Coefficient, State } from '../kernels/assembly/dynamics-layout.ts';
import { dbToGain } from '../math/units.ts';
import { type Lanes, QUANTUM } from '../stage.ts';
import { bandsAt, isMultiband } from './bands.ts';
import { Coefficients } from './coefficients.ts';
import { hearsItself, Listener } from './listener.ts';
import type { StageSettings } from './schema.ts';
import { type BandSplitter, LinearPhaseBands, OneBand, type Place, RecursiveBands } from './splitters.ts';
import { METER } from './status.ts';
import { COEFFICIENT_FLOATS, coefficientAt, STATE_FLOATS, stateAt, type Workspace } from './workspace.ts';

/** A band splitter, a level detector and one static curve, at one setting. Every stage of the dynamics is one. */
export class Processor {
  private readonly workspace: Workspace;
  private readonly sampleRateHz: number;
  private readonly coefficients: Coefficients;
  private readonly states: Float32Array[];
  private readonly listeners: Listener[];
  private readonly place: Place;
  private readonly oneBand: BandSplitter;
  private readonly shelves: BandSplitter;
  private readonly crossovers: BandSplitter;
  private splitter: BandSplitter;
  /** 0 while the stage is off. */
  private bandCount = 0;
  private linked = true;
  private hearsOther = false;
  /** Lanes that had a gain of their own in the last call. */
  private gainLanes = 1;
  /** The same for two processors whose filters and delays are the same. */
  private wiring = '';

  constructor(workspace: Workspace, sampleRateHz: number) {
    this.workspace = workspace;
    this.sampleRateHz = sampleRateHz;
    this.coefficients = new Coefficients(workspace.floats(COEFFICIENT_FLOATS), sampleRateHz);
    this.states = workspace.rows.map(() => workspace.floats(STATE_FLOATS));
    this.listeners = workspace.rows.map(() => new Listener(sampleRateHz));
    const states = this.states.map((state) => state.byteOffset);
    this.place = { coefficients: this.coefficients.values.byteOffset, states, groups: 0 };
    this.splitter = this.oneBand = new OneBand(workspace);
    this.shelves = new RecursiveBands(workspace, false);
    this.crossovers = new RecursiveBands(workspace, true);
  }

  /** Starts anew, as after a long silence but for any boost: gates and expanders are closed. */
  configure(settings: StageSettings): void {
    const bands = bandsAt(settings, this.sampleRateHz);
    const kind = isMultiband(settings) && bands.length > 1 ? settings.splitter : 'none';
    const crossoversHz = bands.slice(1).map(({ lowHz }) => lowHz);
    this.splitter = kind === 'none' ? this.oneBand : kind === 'linkwitz-riley' ? this.crossovers : this.shelves;
    if (kind === 'linear-phase' && settings.enabled) {
      this.splitter = new LinearPhaseBands(this.workspace, crossoversHz, this.sampleRateHz, hearsItself(settings));
    }
    const { enabled, linked, sideChain, sideChainHighPassHz, sideChainLowPassHz, lookAheadMs } = settings;
    this.bandCount = enabled ? bands.length : 0;
    this.place.groups = Math.ceil(bands.length / 4);
    this.linked = linked;
    this.hearsOther = sideChain === 'other';
    const listening = [linked, sideChain, sideChainHighPassHz, sideChainLowPassHz, lookAheadMs];
    this.wiring = [enabled, kind, listening, crossoversHz].join();
    this.coefficients.design(bands, kind === 'linkwitz-riley', settings);
    for (const listener of this.listeners) listener.configure(settings);
    const { values } = this.coefficients;
    for (const state of this.states) {
      state.fill(0);
      for (let band = 0; band < 4 * this.place.groups; band++) {
        const lowestDb = values[coefficientAt(band, Coefficient.LowestDb)];
        const closedGain = values[coefficientAt(band, Coefficient.ClosedGain)];
        state[stateAt(band, State.RisingDb)] = lowestDb;
        state[stateAt(band, State.Gate)] = closedGain;
        state[stateAt(band, State.CurveGain)] = closedGain * dbToGain(lowestDb);
      }
    }
  }

  /** Goes on from where the other stands, as far as that fits. Tells whether the filters could be taken over too. */
  takeOver(other: Processor): boolean {
    const sameWiring = this.wiring === other.wiring;
    for (let lane = 0; lane < this.states.length; lane++) {
      const state = this.states[lane];
      if (sameWiring) this.listeners[lane].takeOver(other.listeners[lane]);
      if (this.bandCount === other.bandCount) state.set(other.states[Math.min(lane, other.gainLanes - 1)]);
      for (let band = 0; band < this.bandCount; band++) {
        // A new stage begins open, so that a slow attack does not swallow the sound.
        if (this.bandCount !== other.bandCount) {
          state[stateAt(band, State.RisingDb)] = 0;
          state[stateAt(band, State.Gate)] = 1;
        }
        for (let name = State.Analysis; name < State.MeanSquare; name++) {
          state[stateAt(band, name)] = sameWiring ? other.states[lane][stateAt(band, name)] : 0;
        }
      }
    }
    return sameWiring;
  }

  /** A single lane's other channel is `otherInput`. In a pair, each lane is the other's. */
  process(lanes: Lanes, otherInput: Float32Array, from: number, to: number): void {
    if (this.bandCount === 0 || to === from) return;
    const { kernel, key, sound, bands, rows } = this.workspace;
    const { place, splitter, listeners } = this;
    const { coefficients, states, groups } = place;
    const count = to - from;
    for (let lane = 0; lane < lanes.length; lane++) {
      const other = lanes.length === 2 ? lanes[1 - lane] : otherInput;
      listeners[lane].filter(this.hearsOther ? other : lanes[lane], from, to, key);
      splitter.analyse(place, lane, from, count);
      kernel.detect(coefficients, states[lane], groups, bands[lane].byteOffset, rows[lane].byteOffset, from, count);
    }
    // Linked lanes that heard each other would only hear themselves.
    this.gainLanes = this.linked && !this.hearsOther ? 1 : lanes.length;
    if (this.gainLanes < lanes.length) kernel.takeLouder(rows[0].byteOffset, rows[1].byteOffset, groups, count);
    for (let lane = 0; lane < lanes.length; lane++) {
      const samples = lanes[lane];
      if (lane < this.gainLanes) kernel.control(coefficients, states[lane], groups, rows[lane].byteOffset, from, count);
      listeners[lane].delay(samples, from, to, sound);
      splitter.apply(place, lane, Math.min(lane, this.gainLanes - 1), from, count);
      if (count === QUANTUM) samples.set(sound);
      else for (let i = from; i < to; i++) samples[i] = sound[i - from];
    }
  }

  /** A pair shows its louder level and its lower gain. */
  show(meters: Float32Array): void {
    const first = this.states[0];
    const last = this.states[this.gainLanes - 1];
    meters[METER.bandCount] = this.bandCount;
    for (let band = 0; band < this.bandCount; band++) {
      const power = stateAt(band, State.Power);
      const gain = stateAt(band, State.CurveGain);
      meters[METER.powers + band] = Math.max(first[power], last[power]);
      meters[METER.gains + band] = Math.min(first[gain], last[gain]);
    }
  }
}
