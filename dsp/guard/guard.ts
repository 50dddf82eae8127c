import type { ChannelSettings } from '../settings.ts';
import type { Lanes, Stage, StageContext } from '../stage.ts';

/** Turns the channel down while a howl outruns everything else. It listens to its own input. */
export class Guard implements Stage {
  /** How far the channel is turned down now. Never negative. */
  reductionDb = 0;
  constructor(_context: StageContext) {}
  configure(_settings: ChannelSettings): void {}
  process(_lanes: Lanes, _from: number, _to: number): void {}
  tick(): void {}
}
