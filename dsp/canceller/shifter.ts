import type { ChannelSettings } from '../settings.ts';
import type { Lanes, Stage } from '../stage.ts';
import type { CancellerLink } from './link.ts';

export class Shifter implements Stage {
  constructor(_sampleRateHz: number, _link: CancellerLink) {}
  configure(_settings: ChannelSettings): void {}
  process(_lanes: Lanes, _from: number, _to: number): void {}
  tick(): void {}
}
