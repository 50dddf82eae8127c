import { Fade } from '../chain/fade.ts';
import { copyLanes, LanePair } from '../chain/lanes.ts';
import { type Lanes, QUANTUM, type Stage } from '../stage.ts';
import { quadratureSections } from './hilbert.ts';
import type { CancellerLink } from './link.ts';

const SECTIONS = 8;
const LOWEST_HZ = 50;
const FADE_MS = 40;
const GLIDE = 0.02;
/** For each lane: the sections' states for even and for odd samples, then the last input. */
const STATE_LENGTH = 2 * SECTIONS + 1;

/** Raises every frequency by the same few hertz, so that the loudspeaker's sound differs from the performer's. */
export class Shifter implements Stage {
  private readonly coefficients: Float64Array;
  private readonly states = new Float64Array(2 * STATE_LENGTH);
  private readonly cosines = new Float64Array(QUANTUM);
  private readonly sines = new Float64Array(QUANTUM);
  private readonly shifted = new LanePair();
  private readonly fade: Fade;
  private readonly link: CancellerLink;
  private readonly radiansPerHz: number;
  private angle = 0.5;

  constructor(sampleRateHz: number, link: CancellerLink) {
    this.coefficients = quadratureSections(SECTIONS, LOWEST_HZ, sampleRateHz);
    this.fade = new Fade(sampleRateHz, FADE_MS, false);
    this.link = link;
    this.radiansPerHz = (2 * Math.PI) / sampleRateHz;
  }

  process(lanes: Lanes, from: number, to: number): void {
    if (this.fade.fullyOff) return;
    const shifted = lanes.length === 2 ? this.shifted.both : this.shifted.first;
    copyLanes(lanes, shifted, from, to);
    for (let lane = 0; lane < lanes.length; lane++) this.shift(shifted[lane], lane * STATE_LENGTH, from, to);
    this.fade.blend(lanes, shifted, from, to);
  }

  tick(): void {
    const { link, fade, cosines, sines } = this;
    fade.on = link.wantedShiftHz > 0;
    if (fade.fullyOff) {
      link.shiftHz = link.wantedShiftHz;
      this.angle = 0;
      if (fade.on) this.states.fill(0);
    } else if (fade.on) {
      // It falls at once, so that a limit on it always holds.
      link.shiftHz = Math.min(link.wantedShiftHz, link.shiftHz + GLIDE * (link.wantedShiftHz - link.shiftHz));
    }
    fade.tick();
    if (fade.fullyOff) return;
    const step = link.shiftHz * this.radiansPerHz;
    const stepCosine = Math.cos(step);
    const stepSine = Math.sin(step);
    cosines[0] = Math.cos(this.angle);
    sines[0] = Math.sin(this.angle);
    for (let i = 1; i < QUANTUM; i++) {
      cosines[i] = cosines[i - 1] * stepCosine - sines[i - 1] * stepSine;
      sines[i] = sines[i - 1] * stepCosine + cosines[i - 1] * stepSine;
    }
    this.angle = (this.angle + step * QUANTUM) % (2 * Math.PI);
  }

  private shift(samples: Float32Array, first: number, from: number, to: number): void {
    const { states, coefficients, cosines, sines } = this;
    for (let i = from; i < to; i++) {
      // The offset keeps the states clear of the denormals.
      let real = samples[i] + 1e-25;
      let imaginary = states[first + 2 * SECTIONS];
      states[first + 2 * SECTIONS] = real;
      const at = first + (i & 1) * SECTIONS;
      for (let j = 0; j < SECTIONS; j += 2) {
        const nextReal = coefficients[j] * real + states[at + j];
        const nextImaginary = coefficients[j + 1] * imaginary + states[at + j + 1];
        states[at + j] = coefficients[j] * nextReal - real;
        states[at + j + 1] = coefficients[j + 1] * nextImaginary - imaginary;
        real = nextReal;
        imaginary = nextImaginary;
      }
      samples[i] = real * cosines[i] - imaginary * sines[i];
    }
  }
}
