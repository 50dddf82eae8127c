import { dbToGain, powerToDb } from '../math/units.ts';
import { crossCheck } from './cross-check.ts';
import { denoise } from './denoise.ts';
import { hasHole, wasDisturbed } from './disturbance.ts';
import type { FailureReason } from './failure.ts';
import { findTones, removeTones } from './hum.ts';
import { Sweep } from './signals.ts';
import { highestOf, meanPower, withoutOffset } from './statistics.ts';
import type { TakePlan } from './takes.ts';
import type { Span } from './tape.ts';
import { type Bins, powerOf, Transform } from './transform.ts';

/** Under this frequency nothing was played, and dividing by it would only make rumble large. */
const RUMBLE_HZ = 8;
/** Nor is there much at the very top, where a sweep fades out. */
const TOP_SHARE = 0.97;
const LEAST_POWER_SHARE = 1e-8;
const SHORTEST_MODEL_SECONDS = 3;

/** One stretch of tape: some bursts, the test signal from `signalAt`, silence, and a last burst. */
export interface TakeRecording {
  plan: TakePlan;
  sent: Float32Array;
  heard: Float32Array;
  background: Float32Array;
  signalAt: number;
  burstsAt: number[];
  responseSamples: number;
  /** Noise may leave the highest peak this uncertain: one deviation, as a share of it. */
  mostDeviation: number;
}

export interface TakeAnalysis {
  /** With the noise left in, as a capture wants it. */
  plain: Float32Array;
  /** With each band cut where it meets the noise. */
  response: Float32Array;
  /** The response's largest gain as a factor, and how far the noise may have moved it. */
  peakGain: number;
  deviation: number;
  /** The return over all that it does not explain. */
  overNoiseDb: number;
  spoiledBy: FailureReason | null;
}

/** What undoes the signal, wherever it has power. */
function inverseOf(signal: Bins, sampleRateHz: number): Bins {
  const power = powerOf(signal);
  const most = highestOf(power) + 1e-30;
  const rumbleBin = (RUMBLE_HZ * 2 * (power.length - 1)) / sampleRateHz;
  for (let k = 0; k < power.length; k++) {
    const rumble = k < 16 * rumbleBin ? 0.03 * (rumbleBin / (k + 0.5)) ** 10 : 0;
    const top = k > TOP_SHARE * power.length ? 3e-6 : 0;
    const scale = 1 / (power[k] + most * (LEAST_POWER_SHARE + rumble + top));
    signal.re[k] *= scale;
    signal.im[k] *= -scale;
  }
  return signal;
}

/** Before the sweep reaches a frequency, and once that has died away. */
function quietSpans({ plan, signalAt }: TakeRecording, sweep: Sweep | null, frequencyHz: number): Span[] {
  const second = plan.sampleRateHz;
  const end = signalAt + plan.length + plan.gap;
  if (!sweep) return [{ from: end - plan.gap / 2, to: end }];
  const passes = signalAt + sweep.sampleAt(frequencyHz);
  return [
    { from: signalAt + 0.6 * second, to: signalAt + sweep.sampleAt(frequencyHz / 1.5 - 15) },
    { from: passes + Math.min(1.5 * second, (end - passes) / 2), to: end },
  ];
}

/** Deconvolves. A sweep puts the loudspeaker's harmonics ahead of the direct sound, where they are cut off. */
export function analyseTake(recording: TakeRecording): TakeAnalysis {
  const { plan, sent, signalAt, responseSamples } = recording;
  const { sampleRateHz } = plan;
  const sweep = plan.signal === 'sweep' ? new Sweep(plan.length, sampleRateHz) : null;
  const recorded = plan.length + plan.gap;
  const ofSignal = (samples: Float32Array): Float32Array => samples.subarray(signalAt, signalAt + recorded);
  const heard = withoutOffset(recording.heard);
  const tonesHz = findTones(recording.background, sampleRateHz);
  removeTones(heard, tonesHz, sampleRateHz, (hz) => quietSpans(recording, sweep, hz));

  // A response that is cut short would leave the room's tail unexplained.
  const modelSamples = Math.max(responseSamples, SHORTEST_MODEL_SECONDS * sampleRateHz);
  const transform = new Transform(sent.length + modelSamples);
  const inverse = inverseOf(transform.forward(ofSignal(sent)), sampleRateHz);
  const solve = (answer: Float32Array): { plain: Float32Array; response: Float32Array; deviation: number } => {
    const circular = transform.filter(ofSignal(answer), inverse);
    return { plain: circular.slice(0, responseSamples), ...denoise(circular, plan, modelSamples) };
  };
  // The bursts still ring as the signal begins. A first response tells how, and the second is found without that.
  const ringing = transform.filter(sent.subarray(0, signalAt), transform.forward(solve(heard).response));
  const solved = solve(heard.map((sample, i) => sample - ringing[i]));

  const gains = transform.forward(solved.response);
  const peakGain = Math.sqrt(highestOf(powerOf(gains)));
  const predicted = transform.filter(sent, gains).subarray(0, sent.length);
  const unexplained = ofSignal(heard.map((sample, i) => sample - predicted[i]));
  const returned = meanPower(ofSignal(predicted));
  const mismatches = crossCheck(heard, predicted, recording.burstsAt, sampleRateHz);
  const audible = Math.max(dbToGain(-80), 0.1 * Math.sqrt(returned));
  const faults: [FailureReason, boolean][] = [
    ['dropout', mismatches.includes('dropout') || hasHole(recording.heard, predicted, audible)],
    ['gainChanged', mismatches.includes('gainChanged')],
    ['moved', mismatches.includes('moved')],
    ['disturbed', wasDisturbed(ofSignal(predicted), unexplained, sweep)],
    ['tooNoisy', solved.deviation >= recording.mostDeviation * peakGain],
    ['gainChanged', mismatches.includes('weaker')],
  ];
  return {
    ...solved,
    peakGain,
    overNoiseDb: powerToDb(returned / (meanPower(unexplained) + 1e-20)),
    spoiledBy: faults.find(([, found]) => found)?.[0] ?? null,
  };
}
