import type { BoxCommand } from '../../dsp/control/protocol.ts';
import type { MeasureEvent } from '../../dsp/measure/protocol.ts';
import { ClosedLoop, type LoopOptions } from './closed-loop.ts';
import type { Script } from './play-in-room.ts';

const PIECE_SECONDS = 0.512;
const LONGEST_SECONDS = 240;

// biome-ignore lint/suspicious/noExplicitAny: tests look into any outcome
type Outcome = MeasureEvent & Record<string, any>;

export interface Measured {
  outcome: Outcome;
  seconds: number;
  /** All that the first output played. */
  output: Float32Array;
}

export const NOTCHES_ALONE = { 'channels.0.canceller.mode': 'off', 'channels.1.canceller.mode': 'off' };

/** A box in a room where nobody speaks. */
export const emptyRoom = ({ room, ...options }: LoopOptions = {}): ClosedLoop =>
  new ClosedLoop({ ...options, room: { room: 'wedge', programme: 'silence', ...room } });

export interface MeasureScript extends Omit<Script, 'fader'> {
  /** Nobody keeps a proof or a ring-out alive. */
  unwatched?: boolean;
}

/** Runs a measurement to its end. The script's times count from its start. */
export function measure(loop: ClosedLoop, command: BoxCommand | 'unattended', script: MeasureScript = {}): Measured {
  const { controller } = loop.box;
  const earlier = loop.events.length;
  if (command === 'unattended') controller.measurer.calibrateUnattended();
  else controller.command(command);
  const pieces: Float32Array[] = [];
  let cues = script.cues ?? [];
  let seconds = 0;
  let endSeconds = 0;
  while (controller.measurer.status().running && seconds < LONGEST_SECONDS) {
    if (!script.unwatched) controller.command({ type: 'measure.keepAlive' });
    const from = seconds;
    const each = (now: number, inputs: Float32Array[]): void => {
      if (controller.measurer.status().running) endSeconds = from + now;
      for (; cues.length > 0 && cues[0][0] <= from + now; cues = cues.slice(1)) {
        const [, action] = cues[0];
        if (typeof action === 'function') action();
        else loop.room.change(action);
      }
      script.each?.(from + now, inputs);
    };
    const [piece] = loop.play(PIECE_SECONDS, { each }).output;
    pieces.push(piece);
    seconds += piece.length / loop.room.sampleRateHz;
  }
  const output = new Float32Array(pieces.length * (pieces[0]?.length ?? 0));
  for (const [index, piece] of pieces.entries()) output.set(piece, index * piece.length);
  return {
    outcome: loop.events.slice(earlier).findLast((event) => 'run' in event) as Outcome,
    seconds: endSeconds,
    output,
  };
}

/** The RMS level of each tenth of a second. */
export function levelsDbfs(samples: Float32Array, sampleRateHz = 48000): number[] {
  const length = sampleRateHz / 10;
  return Array.from({ length: Math.floor(samples.length / length) }, (_, index) => {
    const energy = samples.subarray(index * length, (index + 1) * length).reduce((sum, x) => sum + x * x, 0);
    return 10 * Math.log10(energy / length + 1e-20);
  });
}

/** The energy of the difference over that of the truth. */
export function errorDb(measured: Float32Array, truth: Float32Array): number {
  let error = 0;
  let energy = 0;
  for (let i = 0; i < Math.max(measured.length, truth.length); i++) {
    error += ((measured[i] ?? 0) - (truth[i] ?? 0)) ** 2;
    energy += (truth[i] ?? 0) ** 2;
  }
  return 10 * Math.log10(error / energy);
}
