import { sharedFloat64 } from '../math/shared-memory.ts';
import type { ChannelSettings } from '../settings.ts';
import type { Lanes, Stage, StageContext } from '../stage.ts';
import type { Notch, NotchCommand } from './notch.ts';

export const createNotchMemory = (): Float64Array => sharedFloat64(1);
export type NotchMemory = ReturnType<typeof createNotchMemory>;
export const readNotches = (_memory: NotchMemory): Notch[] => [];

/** The howl detector and the notch bank that it drives. It listens to its own input. */
export class NotchSuppressor implements Stage {
  /** How much gain the notches may be buying: bypass takes this back first. */
  boughtDb = 0;
  /** False while the notches are out of the sound (bypass, mute, a measurement): then no notch is placed. */
  listening = true;
  constructor(_context: StageContext, _memory: NotchMemory) {}
  configure(_settings: ChannelSettings): void {}
  receive(_command: NotchCommand): void {}
  process(_lanes: Lanes, _from: number, _to: number): void {}
  tick(): void {}
}
