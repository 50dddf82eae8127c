import { QUANTUM } from '../stage.ts';

const CUT_MS = 12;
const RESTORE_MS = 40;
const GLIDE_MS = 25;
const ARRIVED_DB = 0.005;
const NEGLIGIBLE = 1e-20;

/**
 * The bell of `shape.ts` as a state-variable filter, which can be moved while it sounds: the output is the input less
 * `mix` times a band-pass. It glides to the three wanted figures.
 */
export class NotchFilter {
  wantedHz = 0.5;
  wantedDepthDb = 0.5;
  wantedOctaves = 0.5;
  /** No notch owns it any more: it goes once it is flat. */
  orphaned = false;
  /** Coefficients for this quantum. */
  a1 = 0.5;
  a2 = 0.5;
  a3 = 0.5;
  mix = 0.5;
  mixSlope = 0.5;
  /** Two for each lane. */
  readonly states = new Float64Array(4);
  private hz = 0.5;
  private depthDb = 0.5;
  private octaves = 0.5;
  private nextMix = 0.5;
  private readonly sampleRateHz: number;
  private readonly quantumMs: number;

  constructor(sampleRateHz: number) {
    this.sampleRateHz = sampleRateHz;
    this.quantumMs = (1000 * QUANTUM) / sampleRateHz;
  }

  get spent(): boolean {
    return this.orphaned && this.mix === 0 && this.nextMix === 0;
  }

  /** Starts flat, at the wanted place. */
  start(): void {
    this.hz = this.wantedHz;
    this.octaves = this.wantedOctaves;
    this.depthDb = this.mix = this.nextMix = this.mixSlope = this.a1 = this.a2 = this.a3 = 0;
    this.orphaned = false;
    this.states.fill(0);
  }

  tick(): void {
    const { states, quantumMs } = this;
    for (let i = 0; i < states.length; i++) if (Math.abs(states[i]) < NEGLIGIBLE) states[i] = 0;
    this.mix = this.nextMix;
    this.mixSlope = 0;
    if (this.depthDb === this.wantedDepthDb && this.hz === this.wantedHz && this.octaves === this.wantedOctaves) return;

    const gapDb = this.wantedDepthDb - this.depthDb;
    this.depthDb += gapDb * (quantumMs / (gapDb > 0 ? CUT_MS : RESTORE_MS));
    this.hz += (this.wantedHz - this.hz) * (quantumMs / GLIDE_MS);
    this.octaves += (this.wantedOctaves - this.octaves) * (quantumMs / GLIDE_MS);
    if (Math.abs(gapDb) < ARRIVED_DB) this.depthDb = this.wantedDepthDb;
    if (Math.abs(this.wantedHz - this.hz) < 1e-5 * this.hz) this.hz = this.wantedHz;
    if (Math.abs(this.wantedOctaves - this.octaves) < 1e-5) this.octaves = this.wantedOctaves;

    const angle = (2 * Math.PI * this.hz) / this.sampleRateHz;
    const spread = Math.exp(((Math.LN2 / 2) * this.octaves * angle) / Math.sin(angle));
    const root = Math.exp(this.depthDb * (-Math.LN10 / 40));
    const damping = (spread - 1 / spread) / root;
    const warped = Math.tan(angle / 2);
    this.a1 = 1 / (1 + warped * (warped + damping));
    this.a2 = warped * this.a1;
    this.a3 = warped * this.a2;
    this.nextMix = damping * (1 - root * root);
    this.mixSlope = (this.nextMix - this.mix) / QUANTUM;
  }
}
