import type { ControlPort } from '../control/port.ts';
import { worstCaseGainDb } from '../dynamics/settings.ts';
import { MOST_NOTCHES } from '../notches/notch.ts';
import type { Routing, Settings } from '../settings.ts';
import type { LoopResponse } from '../stage.ts';
import type { ChannelToPlan } from './assess.ts';
import { listenToRoom } from './background.ts';
import { type ForwardPath, worstOf } from './envelope.ts';
import { searchSeconds } from './level-search.ts';
import { type OutputMeasurement, OutputMeter, takeSeconds } from './measure-output.ts';
import type { Assessment, Calibration, CalibrationRequest } from './protocol.ts';
import type { Session, Steps } from './session.ts';
import { peakOf, rounded } from './statistics.ts';

/** Two sweeps, each with its silence and its burst, fit into fifteen seconds with the level search. */
const SWEEP_SECONDS = 4.3;
const GAP_SECONDS = 1.3;
const RESPONSE_SECONDS = 3;
const EXPECTED_SECONDS = 14.7;
/** A margin needs far less than the canceller, whose gain is bounded by the error of its model. */
const OVER_NOISE_DB = { margin: 32, canceller: 48 };
/** Places in the bank that a plan leaves to the show. */
const LEFT_FOR_LIVE = 8;
/** The direct sound is the first to come within 12 dB of the strongest. */
const ARRIVAL_SHARE = 0.25;
/** After this long the air may have changed, and the canceller has to check the response before it trusts it. */
const FRESH_SECONDS = 60;

/** A calibration that is waiting to be applied, with what it takes to plan it again. */
export interface Draft {
  result: Calibration;
  routing: Routing;
  /** By lane: the worst of all positions. */
  envelopes: Float32Array[];
  /** Of the last position, where the microphone now stands. */
  loop: LoopResponse;
  measuredAt: number;
  dropouts: number;
}

const settingsOfLane = (settings: Settings, lane: number): Settings['channels'][number] =>
  settings.channels[settings.routing === 'independent' ? lane : 0];

function forwardPath(settings: Settings, lane: number): ForwardPath {
  const { inputGainDb, outputGainDb, dynamics, highPassHz } = settingsOfLane(settings, lane);
  return { gainDb: inputGainDb + outputGainDb + worstCaseGainDb(dynamics), highPassHz };
}

function roundTripMs({ paths, sampleRateHz }: LoopResponse): number {
  const threshold = ARRIVAL_SHARE * Math.max(...paths.flat().map(peakOf));
  const arrivals = paths.flat().map((path) => path.findIndex((tap) => Math.abs(tap) >= threshold));
  return rounded((1000 * Math.min(...arrivals.filter((at) => at >= 0))) / sampleRateHz, 2);
}

function* measureOutputs(session: Session, louder: boolean, deadlineSeconds: number): Steps<OutputMeasurement[]> {
  const { sampleRateHz, lanes } = session;
  const settings = session.port.settings();
  const cancelling = lanes.some((lane) => settingsOfLane(settings, lane).canceller.mode !== 'off');
  const overNoiseDb = cancelling ? OVER_NOISE_DB.canceller : OVER_NOISE_DB.margin;
  const take = { sampleRateHz, length: session.samples(SWEEP_SECONDS), gap: session.samples(GAP_SECONDS) };
  yield* session.openLoop();
  const backgrounds = yield* listenToRoom(session);
  const measurements: OutputMeasurement[] = [];
  for (const output of lanes) {
    const meter = new OutputMeter(session, backgrounds, {
      ...take,
      signal: 'sweep',
      output,
      goal: { overNoiseDb, loudestDbfs: 0, louder },
      responseSamples: session.samples(RESPONSE_SECONDS),
      takes: ({ short }) => (short && lanes.length === 1 ? 2 : 1),
      deadlineSeconds,
      laterSeconds: 0.2 + (lanes.length - 1 - output) * (searchSeconds(sampleRateHz) + takeSeconds(take)),
    });
    measurements.push(yield* meter.measure('response'));
  }
  return measurements;
}

export function* plan(session: Session, envelopes: Float32Array[], targetDb: number | null): Steps<Assessment> {
  session.step = 'analysing';
  const settings = session.port.settings();
  const channels = session.port.channels().map(({ notches }, index): ChannelToPlan => {
    const { preset, canceller, notches: limits } = settings.channels[index];
    const manual = notches.filter(({ kind }) => kind === 'manual');
    return {
      envelope: settings.routing === 'linked' ? worstOf(envelopes) : envelopes[index],
      manual,
      cancelling: canceller.mode !== 'off',
      programme: preset,
      mostNotches: Math.max(0, MOST_NOTCHES - LEFT_FOR_LIVE - manual.length),
      deepestDb: limits.deepestDb,
      widestOctaves: limits.widestOctaves,
    };
  });
  return yield* session.compute('assess', { sampleRateHz: session.sampleRateHz, channels, targetDb });
}

/** Measures one position, and plans for it together with those of `earlier`. */
export function* calibrate(
  session: Session,
  request: CalibrationRequest,
  earlier: Draft | null,
  deadlineSeconds = Number.POSITIVE_INFINITY,
): Steps<Draft> {
  const { port, lanes, sampleRateHz } = session;
  session.expect(EXPECTED_SECONDS);
  const outputs = yield* measureOutputs(session, request.louder ?? false, deadlineSeconds);
  const stamp = { measuredAt: port.elapsedSamples(), dropouts: port.dropouts(), routing: port.settings().routing };
  session.step = 'analysing';
  const loop = { sampleRateHz, paths: lanes.map((input) => outputs.map(({ responses }) => responses[input])) };
  const forward = lanes.map((lane) => forwardPath(port.settings(), lane));
  const measured = yield* session.compute('loopEnvelopes', { loop, forward });
  const envelopes = measured.map((envelope, lane) =>
    earlier ? worstOf([envelope, earlier.envelopes[lane]]) : envelope,
  );
  const targetDb = request.targetDb === undefined ? (earlier?.result.targetDb ?? null) : request.targetDb;
  const result = {
    ...(yield* plan(session, envelopes, targetDb)),
    positions: (earlier?.result.positions ?? 0) + 1,
    roundTripMs: roundTripMs(loop),
    levelDbfs: rounded(Math.max(...outputs.map(({ levelDbfs }) => levelDbfs)), 1),
    overNoiseDb: rounded(Math.min(...outputs.map(({ overNoiseDb }) => overNoiseDb)), 1),
    repeatedFor: outputs.find(({ repeatedFor }) => repeatedFor)?.repeatedFor ?? null,
  };
  return { ...stamp, result, envelopes, loop };
}

/** The plan replaces the fixed notches, and the live ones, which were found for a room that had none of these. */
export function applyDraft(port: ControlPort, { result, loop, measuredAt, dropouts }: Draft): void {
  for (const [channel, shapes] of result.notches.entries()) {
    const notches = shapes.map((shape) => ({ ...shape, kind: 'fixed' as const }));
    port.send({ type: 'notches.replace', channel, kinds: ['fixed', 'live'], notches });
  }
  const recent = port.elapsedSamples() - measuredAt < FRESH_SECONDS * loop.sampleRateHz;
  port.send({ type: 'canceller.load', loop, fresh: recent && port.dropouts() === dropouts });
}
