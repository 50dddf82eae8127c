// From the loop's envelopes to a plan of notches, the margins, and the advice.
import type { NotchShape } from '../notches/notch.ts';
import { POINTS, POINTS_PER_OCTAVE, pointHz, widened, withNotches, worstOf } from './envelope.ts';
import { CANCELLER_GAIN_DB, RESERVE_DB } from './expectations.ts';
import { type PlanLimits, planNotches } from './planner.ts';
import { type Assessment, HIGHEST_TARGET_DB, type Ring } from './protocol.ts';
import { highestOf, rounded } from './statistics.ts';
import { type ToneCost, toneCostOf } from './tone.ts';

export interface ChannelToPlan extends PlanLimits {
  /** The worst of all positions. */
  envelope: Float32Array;
  /** The user's own notches, which stay. */
  manual: NotchShape[];
  cancelling: boolean;
}

export interface AssessInput {
  sampleRateHz: number;
  channels: ChannelToPlan[];
  /** The gain that the notches should add. `null` takes what costs little. */
  targetDb: number | null;
}

interface Option extends ToneCost {
  notches: NotchShape[][];
  boughtDb: number;
}

/** Peaks move by 0.17% for each °C, and a point is 0.18%. */
const WANDER_POINTS = 3;
const TARGET_STEP_DB = 0.5;
/** What a plan costs, in dB of gain. Live notches do the rest for less, and beside the canceller a notch has to earn far more. */
const PRICES = {
  alone: { notch: 0.2, colourSquared: 2, mostColourDb: 1.2 },
  cancelling: { notch: 0.75, colourSquared: 2, mostColourDb: 1 },
};
const RINGS_LISTED = 8;
const RINGS_APART_POINTS = POINTS_PER_OCTAVE / 12;
const POINTS_PER_CURVE_POINT = POINTS_PER_OCTAVE / 24;

function choosePlan({ sampleRateHz, channels, targetDb }: AssessInput, barePeakDb: number): Option {
  const envelopes = channels.map(({ envelope, manual }) =>
    withNotches(widened(envelope, WANDER_POINTS), manual, sampleRateHz),
  );
  const optionFor = (boughtDb: number): Option | null => {
    const notches: NotchShape[][] = [];
    for (const [index, channel] of channels.entries()) {
      const plan = planNotches(envelopes[index], barePeakDb - boughtDb, channel);
      if (!plan) return null;
      notches.push(plan);
    }
    const costs = notches.map((plan, index) => toneCostOf(plan, channels[index].programme, sampleRateHz));
    const most = (figure: keyof ToneCost): number => Math.max(...costs.map((cost) => cost[figure]));
    return { notches, boughtDb, lossDb: most('lossDb'), colourDb: most('colourDb') };
  };
  const wanted = targetDb === null ? null : optionFor(targetDb);
  if (wanted) return wanted;

  // A notch dulls every note that falls into it, and the canceller does not need it.
  const spared = channels.every(({ cancelling, programme }) => cancelling && programme === 'music');
  const prices = channels.every(({ cancelling }) => cancelling) ? PRICES.cancelling : PRICES.alone;
  const worth = ({ notches, boughtDb, lossDb, colourDb }: Option): number =>
    boughtDb -
    lossDb -
    prices.notch * Math.max(...notches.map(({ length }) => length)) -
    prices.colourSquared * colourDb ** 2;
  let best: Option = { notches: channels.map(() => []), boughtDb: 0, lossDb: 0, colourDb: 0 };
  if (spared && targetDb === null) return best;
  for (let boughtDb = 2 * TARGET_STEP_DB; boughtDb <= (targetDb ?? HIGHEST_TARGET_DB); boughtDb += TARGET_STEP_DB) {
    const option = optionFor(boughtDb);
    if (!option) break;
    if (targetDb === null && (option.colourDb > prices.mostColourDb || worth(option) < worth(best) - 2)) break;
    if (targetDb !== null || worth(option) > worth(best)) best = option;
  }
  return best;
}

function firstRings(envelope: Float32Array): Ring[] {
  const left = Float32Array.from(envelope);
  return Array.from({ length: RINGS_LISTED }, () => {
    const peakDb = highestOf(left);
    const point = left.indexOf(peakDb);
    left.fill(Number.NEGATIVE_INFINITY, Math.max(0, point - RINGS_APART_POINTS), point + RINGS_APART_POINTS);
    return { frequencyHz: rounded(pointHz(point), 1), marginDb: rounded(-peakDb, 2) };
  });
}

const CURVE_STARTS = Array.from({ length: POINTS / POINTS_PER_CURVE_POINT }, (_, i) => i * POINTS_PER_CURVE_POINT);
const curveOf = (envelope: Float32Array): number[] =>
  CURVE_STARTS.map((start) => rounded(highestOf(envelope, start, start + POINTS_PER_CURVE_POINT), 1));

export function assess(input: AssessInput): Assessment {
  const { sampleRateHz, channels, targetDb } = input;
  const bare = worstOf(channels.map(({ envelope }) => envelope));
  const bareMarginDb = -highestOf(bare);
  const plan = choosePlan(input, -bareMarginDb);
  const notchedOf = channels.map(({ envelope, manual }, index) =>
    withNotches(envelope, [...manual, ...plan.notches[index]], sampleRateHz),
  );
  const notched = worstOf(notchedOf);
  const notchedMarginDb = -highestOf(notched);
  const adviceFor = (microphone: 'fixed' | 'handHeld'): number => {
    const limits = channels.map(({ cancelling, programme }, index) => {
      const expectedDb = cancelling ? CANCELLER_GAIN_DB[programme][microphone] : 0;
      return expectedDb - highestOf(notchedOf[index]);
    });
    return rounded(Math.min(...limits) - RESERVE_DB[microphone], 1);
  };
  const advisedGainDb = adviceFor('fixed');
  return {
    bareMarginDb: rounded(bareMarginDb, 2),
    notchedMarginDb: rounded(notchedMarginDb, 2),
    cancellerGainDb: Math.max(0, rounded(advisedGainDb + RESERVE_DB.fixed - rounded(notchedMarginDb, 1), 1)),
    reserveDb: RESERVE_DB.fixed,
    advisedGainDb,
    handHeldGainDb: adviceFor('handHeld'),
    targetDb,
    targetReached: plan.boughtDb >= (targetDb ?? 0),
    notches: plan.notches,
    lossDb: rounded(plan.lossDb, 2),
    colourDb: rounded(plan.colourDb, 2),
    firstRings: firstRings(bare),
    curve: {
      frequencyHz: CURVE_STARTS.map((start) => rounded(pointHz(start + POINTS_PER_CURVE_POINT / 2), 1)),
      bareDb: curveOf(bare),
      notchedDb: curveOf(notched),
    },
  };
}
