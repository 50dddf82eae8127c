import { Engine } from '../engine.ts';
import { createEngineMemory } from '../engine-memory.ts';
import { runMeasureJob } from '../measure/jobs.ts';
import type { Settings } from '../settings.ts';
import type { Lanes } from '../stage.ts';
import { Controller } from './controller.ts';
import type { ControlHost } from './port.ts';
import type { BoxEvent } from './protocol.ts';

const POLL_SAMPLES = 512;

export const computeAtOnce: ControlHost['compute'] = (job, done) => {
  let result: unknown;
  try {
    result = runMeasureJob(job);
  } catch (error) {
    return done(error as Error);
  }
  done(null, result);
};

/** Engine and controller on one thread, stepped by the samples alone: the same input gives the same output. */
export class InlineBox {
  readonly controller: Controller;
  private readonly engine: Engine;
  private sincePoll = 0;

  constructor(settings: Settings, onEvent: (event: BoxEvent) => void = () => {}) {
    const memory = createEngineMemory();
    this.engine = new Engine(memory, settings);
    this.controller = new Controller(memory, settings, {
      send: (message) => this.engine.receive(message),
      compute: computeAtOnce,
      emit: onEvent,
    });
  }

  process(inputs: Lanes, outputs: Lanes, count: number): void {
    for (let done = 0; done < count; ) {
      const length = Math.min(count - done, POLL_SAMPLES - this.sincePoll);
      const rest = (lanes: Lanes): Lanes => (done === 0 ? lanes : lanes.map((lane) => lane.subarray(done)));
      this.engine.process(rest(inputs), rest(outputs), length);
      done += length;
      this.sincePoll = (this.sincePoll + length) % POLL_SAMPLES;
      if (this.sincePoll === 0) this.controller.poll();
    }
  }
}
