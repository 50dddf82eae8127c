import type { CancellerCommand } from '../control/protocol.ts';
import type { EventWriter } from '../events.ts';
import type { Routing, Settings } from '../settings.ts';
import type { Lanes } from '../stage.ts';
import { InputCanceller } from './input-canceller.ts';
import { BLOCK } from './layout.ts';
import { CancellerLink } from './link.ts';
import type { CancellerMemory } from './memory.ts';
import { Reference } from './reference.ts';
import { Workbench } from './workbench.ts';

export class Canceller {
  readonly links = [new CancellerLink(), new CancellerLink()];
  private readonly bench = new Workbench();
  private readonly references = [new Reference(this.bench)];
  private readonly inputs = [new InputCanceller(this.bench, this.references)];
  private phase = 0;
  private count: number;
  constructor(_memory: CancellerMemory, settings: Settings, _events: EventWriter) {
    this.count = Math.ceil((settings.channels[0].canceller.modelSeconds * 48000) / BLOCK) + 1;
    this.inputs[0].paths[0].load(null, this.count);
    this.inputs[0].tracker.reset();
  }
  configure(_settings: Settings): void {}
  receive(command: CancellerCommand): void {
    if (command.type === 'canceller.load') this.inputs[0].paths[0].load(command.loop.paths[0][0], this.count);
  }
  rewire(_routing: Routing): void {}
  doubt(): void {}
  subtract(lanes: Lanes, from: number, to: number): void {
    this.inputs[0].subtract(lanes[0], from, to);
  }
  tick(heard: Lanes, sent: Lanes, _clipped: boolean, _loopOpen: boolean): void {
    this.references[0].push(sent[0], this.phase);
    this.inputs[0].tick(heard[0], this.phase);
    this.phase = (this.phase + 1) % 4;
  }
}
