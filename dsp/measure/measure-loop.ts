import { worstCaseGainDb } from '../dynamics/settings.ts';
import type { ChannelSettings } from '../settings.ts';
import type { LoopResponse } from '../stage.ts';
import { type Background, LISTEN_SECONDS, listenToRoom } from './background.ts';
import type { ForwardPath } from './envelope.ts';
import { searchSeconds } from './level-search.ts';
import { type OutputMeasurement, OutputMeter, takeSeconds } from './measure-output.ts';
import type { Session, Steps } from './session.ts';

/** Two sweeps, each with its silence and its burst, fit into fifteen seconds with the level search. */
const SWEEP_SECONDS = 4.3;
const GAP_SECONDS = 1.3;
const RESPONSE_SECONDS = 3;
/** Half a decibel of margin. */
const MOST_DEVIATION = 0.06;
/** A margin needs far less than the canceller, whose gain is bounded by the error of its model. */
export const OVER_NOISE_DB = { margin: 32, canceller: 48 };

export interface LoopGoal {
  overNoiseDb: number;
  /** A second sweep is averaged in while the first is short of the goal. */
  mostSweeps: number;
  louder: boolean;
  deadlineSeconds: number;
  /** What the measurement goes on to do, for the progress. */
  laterSeconds: number;
}

export interface LoopMeasurement {
  loop: LoopResponse;
  outputs: OutputMeasurement[];
  backgrounds: Background[];
}

export function forwardPath({ inputGainDb, outputGainDb, dynamics, highPassHz }: ChannelSettings): ForwardPath {
  return { gainDb: inputGainDb + outputGainDb + worstCaseGainDb(dynamics), highPassHz };
}

export function settingsByLane({ port, lanes }: Session): ChannelSettings[] {
  const settings = port.settings();
  return lanes.map((lane) => settings.channels[settings.routing === 'independent' ? lane : 0]);
}

/** Opens the loop, and sweeps each output in turn. */
export function* measureLoop(session: Session, goal: LoopGoal): Steps<LoopMeasurement> {
  const { sampleRateHz, lanes } = session;
  const { overNoiseDb, mostSweeps, louder, deadlineSeconds } = goal;
  const take = { sampleRateHz, length: session.samples(SWEEP_SECONDS), gap: session.samples(GAP_SECONDS) };
  const outputSeconds = searchSeconds(sampleRateHz) + mostSweeps * takeSeconds(take);
  session.expect(LISTEN_SECONDS + lanes.length * outputSeconds + goal.laterSeconds);
  yield* session.openLoop();
  const backgrounds = yield* listenToRoom(session);
  const outputs: OutputMeasurement[] = [];
  for (const output of lanes) {
    const meter = new OutputMeter(session, backgrounds, {
      ...take,
      signal: 'sweep',
      output,
      goal: { overNoiseDb, loudestDbfs: 0, louder },
      responseSamples: session.samples(RESPONSE_SECONDS),
      mostDeviation: MOST_DEVIATION,
      takes: ({ short }) => (short ? mostSweeps : 1),
      deadlineSeconds,
      laterSeconds: (lanes.length - 1 - output) * outputSeconds + goal.laterSeconds,
    });
    outputs.push(yield* meter.measure('response'));
  }
  session.step = 'analysing';
  const paths = lanes.map((input) => outputs.map(({ responses }) => responses[input]));
  return { loop: { sampleRateHz, paths }, outputs, backgrounds };
}
