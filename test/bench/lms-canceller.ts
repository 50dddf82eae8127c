// The two classic cancellers, as baselines: identified by LMS from white noise with the loop open, and then frozen.
import { Random } from '../../dsp/math/random.ts';
import { dbToGain } from '../../dsp/math/units.ts';
import type { SimulatedRoom } from '../../dsp/room/room.ts';
import { type Processor, playInRoom } from '../support/play-in-room.ts';

export const TAPS = 185;
const IDENTIFY_SECONDS = 6;
const NOISE_PEAK = 0.1;
const FIRST_STEP = 0.1;
const RING = 16384;

/** It is given what ringout has to find: the round trip as a plain delay, and the fader's position. */
export class LmsCanceller implements Processor {
  private readonly room: SimulatedRoom;
  private readonly forward = new Float64Array(TAPS);
  private readonly recursive: Float64Array;
  /** Each twice over, so that the taps read one unbroken run. */
  private readonly played = new Float64Array(2 * RING);
  private readonly estimates = new Float64Array(2 * RING);
  private readonly random = new Random(1);
  private step = 0;
  private at = 0;

  /** With no recursive taps it is an FIR filter. With them it is Feintuch's IIR filter. */
  constructor(room: SimulatedRoom, recursiveTaps: number) {
    this.room = room;
    this.recursive = new Float64Array(recursiveTaps);
    room.hushed = true;
    playInRoom(room, this, IDENTIFY_SECONDS, { each: (seconds) => (this.step = FIRST_STEP * 0.4 ** seconds) });
    this.step = 0;
    room.hushed = false;
  }

  process([input]: Float32Array[], [output]: Float32Array[], count: number): void {
    const { forward, recursive, played, estimates } = this;
    const fader = dbToGain(this.room.settings.faderDb);
    for (let i = 0; i < count; i++) {
      const newest = this.at + RING - this.room.settings.roundTripSamples;
      const last = this.at + RING - 1;
      let estimate = 0;
      for (let n = 0; n < TAPS; n++) estimate += forward[n] * played[newest - n];
      for (let n = 0; n < recursive.length; n++) estimate += recursive[n] * estimates[last - n];
      const error = input[i] - estimate;
      if (this.step > 0) this.learn(error, newest, last);
      output[i] = this.step > 0 ? NOISE_PEAK * (2 * this.random.uniform() - 1) : Math.max(-1, Math.min(1, error));
      played[this.at] = played[this.at + RING] = output[i] * fader;
      estimates[this.at] = estimates[this.at + RING] = estimate;
      this.at = (this.at + 1) % RING;
    }
  }

  private learn(error: number, newest: number, last: number): void {
    const { forward, recursive, played, estimates } = this;
    let energy = 1e-3;
    for (let n = 0; n < TAPS; n++) energy += played[newest - n] ** 2;
    for (let n = 0; n < recursive.length; n++) energy += estimates[last - n] ** 2;
    const pull = (this.step * error) / energy;
    for (let n = 0; n < TAPS; n++) forward[n] += pull * played[newest - n];
    for (let n = 0; n < recursive.length; n++) recursive[n] += pull * estimates[last - n];
  }
}
