import { dbToGain, dbToPower, gainToDb, powerToDb } from '../math/units.ts';
import type { Settings } from '../settings.ts';
import { type Background, framePowers } from './background.ts';
import { type BurstReturn, readBurst } from './burst.ts';
import { type FailureReason, MeasureError } from './failure.ts';
import type { Session, Steps } from './session.ts';
import { QUIETEST_LEVEL_DBFS } from './settings.ts';
import { BURST_SAMPLES, renderBurst } from './signals.ts';
import { highestOf, quantileOf } from './statistics.ts';
import { type Span, WATCH_SAMPLES } from './tape.ts';

const FIRST_LEVEL_DBFS = -64;
export const LEVEL_STEP_DB = 8;
/** With nothing back by this level, only the user may say to go on. */
const ASKING_LEVEL_DBFS = -40;
/** The loudest that the sweep's return should get. */
const RETURN_PEAK_DBFS = -9;
/** Noise has peaks this far over its RMS level, and they should pass the limiter untouched. */
const CREST_DB = 6;
const SUDDEN_RISE_DB = 10;
/** A return under this is no danger, however suddenly it came. */
const HARMLESS_PEAK = dbToGain(-30);
const LOUD_ROOM_DBFS = -50;
const UNSTEADY_DB = 12;
/** No open microphone is quieter. A closed gate is, and must not pass for a perfect room. */
const QUIETEST_ROOM = dbToPower(-100);
const GAIN_JUMP_DB = 2;

export interface LevelGoal {
  /** The search ends once the return would stand this far over the room's noise. */
  overNoiseDb: number;
  loudestDbfs: number;
  /** The user has said to go on, although nothing came back. */
  louder: boolean;
}

export interface Level {
  levelDbfs: number;
  /** The return would still be short of the goal. */
  short: boolean;
  /** The last burst, at the input that heard the most of it, and its level. */
  burst: BurstReturn;
  burstDbfs: number;
  /** Every burst that was played. */
  spans: Span[];
}

export const searchSeconds = (sampleRateHz: number): number => (5.3 * BURST_SAMPLES) / sampleRateHz;

export function loudestLevelDbfs(settings: Settings, output: number): number {
  const { limiter } = settings.channels[settings.routing === 'independent' ? output : 0];
  return Math.min(settings.calibration.loudestDbfs, limiter.ceilingDbfs - CREST_DB);
}

export function* playBurst(session: Session, output: number, levelDbfs: number, allowedPeak: number): Steps<Span> {
  const gain = dbToGain(levelDbfs);
  const signal = renderBurst(session.sampleRateHz).map((sample) => sample * gain);
  const allowedPeaks = new Float32Array(BURST_SAMPLES / WATCH_SAMPLES).fill(Math.max(HARMLESS_PEAK, allowedPeak));
  session.levelDbfs = levelDbfs;
  return yield* session.play({ signal, allowedPeaks }, output);
}

/** Why a burst may have gone unheard. */
function whyUnheard(session: Session, since: Span, backgrounds: Background[]): FailureReason {
  const reasons = session.heard(since).map((samples, input): FailureReason => {
    const powers = framePowers(samples, session.sampleRateHz);
    const floor = Math.max(dbToPower(LOUD_ROOM_DBFS - UNSTEADY_DB), quantileOf(powers, 0.1));
    if (quantileOf(powers, 0.8) > floor * dbToPower(UNSTEADY_DB)) return 'disturbed';
    return backgrounds[input].power > dbToPower(LOUD_ROOM_DBFS) ? 'tooNoisy' : 'noSignal';
  });
  return reasons.find((reason) => reason !== 'noSignal') ?? 'noSignal';
}

/** A gate opens, and a compressor gives way, from one level to the next. */
function gainJumped(earlier: BurstReturn | undefined, later: BurstReturn, background: Background): boolean {
  if (!earlier?.cameBack || !earlier.powerGain || !later.powerGain || earlier.power < 10 * background.power)
    return false;
  return Math.abs(powerToDb(later.powerGain / earlier.powerGain)) > GAIN_JUMP_DB;
}

/** Starts very quiet, and rises until one more step would be good enough, or too loud. */
export function* findLevel(session: Session, output: number, backgrounds: Background[], goal: LevelGoal): Steps<Level> {
  session.step = 'level';
  const loudestDbfs = Math.min(goal.loudestDbfs, loudestLevelDbfs(session.port.settings(), output));
  const lastUnheardDbfs = goal.louder ? loudestDbfs : Math.min(loudestDbfs, ASKING_LEVEL_DBFS);
  const spans: Span[] = [];
  let burstDbfs = Math.min(FIRST_LEVEL_DBFS, loudestDbfs);
  let peak = Math.max(HARMLESS_PEAK, ...backgrounds.map((background) => background.peak));
  for (let earlier: BurstReturn[] = []; ; ) {
    const span = yield* playBurst(session, output, burstDbfs, peak * dbToGain(LEVEL_STEP_DB + SUDDEN_RISE_DB));
    spans.push(span);
    const sent = session.sent(span, output);
    const bursts = session.heard(span).map((heard) => readBurst(sent, heard, session.sampleRateHz));
    peak = Math.max(...bursts.map((burst) => burst.peak));
    const [burst] = bursts.filter(({ cameBack }) => cameBack).sort((a, b) => b.power - a.power);
    if (!burst) {
      if (burstDbfs >= lastUnheardDbfs) {
        throw new MeasureError(whyUnheard(session, { from: spans[0].from, to: span.to }, backgrounds));
      }
      burstDbfs = Math.min(lastUnheardDbfs, burstDbfs + LEVEL_STEP_DB);
      continue;
    }
    const input = bursts.indexOf(burst);
    const noise = Math.max(QUIETEST_ROOM, backgrounds[input].power);
    if (gainJumped(earlier[input], burst, backgrounds[input])) throw new MeasureError('gainChanged');
    earlier = bursts;
    const enoughDbfs = burstDbfs + goal.overNoiseDb - powerToDb(Math.max(0.1, burst.power / noise - 1));
    const headroomDbfs = RETURN_PEAK_DBFS - gainToDb(Math.SQRT2 * highestOf(burst.gains));
    const wantedDbfs = Math.min(enoughDbfs, loudestDbfs);
    const levelDbfs = Math.min(loudestDbfs, Math.max(QUIETEST_LEVEL_DBFS, Math.min(wantedDbfs, headroomDbfs)));
    // Noise passes for gain, so a headroom that is worked out from a faint burst is too careful.
    const settled = Math.min(wantedDbfs, Math.max(headroomDbfs, burstDbfs + RETURN_PEAK_DBFS - 20 - gainToDb(peak)));
    if (settled <= burstDbfs + LEVEL_STEP_DB) {
      return { levelDbfs, short: levelDbfs < enoughDbfs, burst: { ...burst, peak }, burstDbfs, spans };
    }
    burstDbfs += LEVEL_STEP_DB;
  }
}
