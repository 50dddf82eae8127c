import type { SimulatedRoom } from '../../dsp/room/room.ts';
import type { RoomSettings } from '../../dsp/room/settings.ts';
import { QUANTUM } from '../../dsp/stage.ts';
import { judge, type Verdict } from './verdicts.ts';

/** Anything that can stand between the microphones and the loudspeakers. */
export interface Processor {
  process(inputs: Float32Array[], outputs: Float32Array[], count: number): void;
}

export interface Script {
  /** Seconds from the start of this take, and a change to the room or anything else to do then. */
  cues?: [number, Partial<RoomSettings> | (() => void)][];
  /** Moves the fader steadily from where it stands, at 2 dB a second unless told. */
  fader?: { toDb: number; dbPerSecond?: number; fromSeconds?: number };
  /** Called for each quantum ahead of the box. It may add a noise of its own to the inputs. */
  each?(seconds: number, inputs: Float32Array[]): void;
}

/** Recordings, by lane. */
export interface Take {
  /** The performer alone, as the box's input got it. */
  source: Float32Array[];
  input: Float32Array[];
  output: Float32Array[];
  verdict(fromSeconds?: number, toSeconds?: number, lane?: number): Verdict;
}

export const WIRE: Processor = {
  process(inputs, outputs) {
    for (const [lane, output] of outputs.entries()) output.set(inputs[lane]);
  },
};

const lanes = (length: number): Float32Array[] => [new Float32Array(length), new Float32Array(length)];

export function playInRoom(room: SimulatedRoom, box: Processor, seconds: number, script: Script = {}): Take {
  const length = Math.ceil((seconds * room.sampleRateHz) / QUANTUM) * QUANTUM;
  const [source, input, output] = [lanes(length), lanes(length), lanes(length)];
  const [inputs, outputs] = [lanes(QUANTUM), lanes(QUANTUM)];
  const cues = (script.cues ?? []).toSorted(([a], [b]) => a - b);
  let { fader } = script;
  for (let at = 0; at < length; at += QUANTUM) {
    const now = at / room.sampleRateHz;
    for (; cues.length > 0 && cues[0][0] <= now; cues.shift()) {
      const [, action] = cues[0];
      if (typeof action === 'function') action();
      else room.change(action);
    }
    if (fader && now >= (fader.fromSeconds ?? 0)) {
      const stepDb = ((fader.dbPerSecond ?? 2) * QUANTUM) / room.sampleRateHz;
      const gapDb = fader.toDb - room.settings.faderDb;
      const arrived = Math.abs(gapDb) <= stepDb;
      room.change({ faderDb: arrived ? fader.toDb : room.settings.faderDb + Math.sign(gapDb) * stepDb });
      if (arrived) fader = undefined;
    }
    room.capture(inputs);
    script.each?.(now, inputs);
    for (let lane = 0; lane < 2; lane++) input[lane].set(inputs[lane], at);
    box.process(inputs, outputs, QUANTUM);
    room.play(outputs);
    for (let lane = 0; lane < 2; lane++) {
      source[lane].set(room.source[lane], at);
      output[lane].set(outputs[lane], at);
    }
  }
  const judges: ReturnType<typeof judge>[] = [];
  const verdict: Take['verdict'] = (fromSeconds, toSeconds, lane = 0) => {
    judges[lane] ??= judge(source[lane], output[lane], room.sampleRateHz);
    return judges[lane](fromSeconds, toSeconds);
  };
  return { source, input, output, verdict };
}
