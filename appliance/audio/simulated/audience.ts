import { clamp, dbToGain } from '../../../dsp/math/units.ts';
import type { RoomSettings } from '../../../dsp/room/settings.ts';
import { type Lanes, QUANTUM } from '../../../dsp/stage.ts';

const BLOCK_SAMPLES = 18 * QUANTUM;

/** Gathers what comes from the loudspeakers, after the fader, into mono blocks. */
export class Audience {
  private block = new Float32Array(BLOCK_SAMPLES);
  private filled = 0;

  /** Gives a block whenever one is full. */
  hear(outputs: Lanes, { layout, faderDb, faderPlace }: RoomSettings): Float32Array | null {
    const gain = (faderPlace === 'after' ? dbToGain(faderDb) : 1) / 2;
    const second = outputs[layout === 'single' ? 0 : 1];
    for (let i = 0; i < QUANTUM; i++) this.block[this.filled++] = clamp(gain * (outputs[0][i] + second[i]), -1, 1);
    if (this.filled < BLOCK_SAMPLES) return null;
    const full = this.block;
    this.block = new Float32Array(BLOCK_SAMPLES);
    this.filled = 0;
    return full;
  }
}
