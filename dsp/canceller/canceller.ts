import type { CancellerCommand } from '../control/protocol.ts';
import type { EventWriter } from '../events.ts';
import type { Routing, Settings } from '../settings.ts';
import type { Lanes } from '../stage.ts';
import { CancellerLink } from './link.ts';
import type { CancellerMemory } from './memory.ts';

export class Canceller {
  readonly links = [new CancellerLink(), new CancellerLink()];
  constructor(_memory: CancellerMemory, _settings: Settings, _events: EventWriter) {}
  configure(_settings: Settings): void {}
  receive(_command: CancellerCommand): void {}
  rewire(_routing: Routing): void {}
  doubt(): void {}
  subtract(_lanes: Lanes, _from: number, _to: number): void {}
  tick(_heard: Lanes, _sent: Lanes, _clipped: boolean, _loopOpen: boolean): void {}
}
