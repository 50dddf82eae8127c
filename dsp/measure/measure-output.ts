import type { TakeAnalysis } from './analyse-take.ts';
import type { Background } from './background.ts';
import { type FailureReason, MeasureError } from './failure.ts';
import { findLevel, LEVEL_STEP_DB, type Level, type LevelGoal, playBurst, searchSeconds } from './level-search.ts';
import type { Session, Steps } from './session.ts';
import { BURST_SAMPLES } from './signals.ts';
import type { TakePlan } from './takes.ts';
import type { Span } from './tape.ts';

/** Each of these may have been a passing thing, and earns one more try. */
const PASSING: FailureReason[] = ['disturbed', 'dropout', 'moved', 'gainChanged', 'suddenRise', 'clipped'];
/** After these the level that was found still stands. */
const LEVEL_STANDS: FailureReason[] = ['disturbed', 'dropout', 'moved'];
const SETTLE_SECONDS = 0.4;
const QUIET_BEFORE_IMPULSE_SECONDS = 2;
const SHORTEST_SIGNAL_SECONDS = 1;
/** An input that hears the output this much less than the other does has no say in whether a take is spoiled. */
const FAINT_SHARE = 0.5;

export interface OutputPlan extends Omit<TakePlan, 'seed'> {
  output: number;
  goal: LevelGoal;
  responseSamples: number;
  mostDeviation: number;
  /** How many good takes to make, once the level is known. */
  takes(level: Pick<Level, 'short'>): number;
  /** By the session's clock. A repeat is shortened to end before it, and a spare take is left out. */
  deadlineSeconds: number;
  /** What is still to come after this output, for the progress. */
  laterSeconds: number;
}

export interface OutputMeasurement {
  /** By input: the mean of the good takes. */
  responses: Float32Array[];
  levelDbfs: number;
  overNoiseDb: number;
  takes: number;
  repeatedFor: FailureReason | null;
}

export const takeSeconds = ({ length, gap, sampleRateHz }: Omit<TakePlan, 'seed' | 'signal'>): number =>
  (length + gap + BURST_SAMPLES) / sampleRateHz + 0.03;

/** Measures one output to every input: finds a level, makes the takes, and repeats a spoiled one once. */
export class OutputMeter {
  private readonly session: Session;
  private readonly plan: OutputPlan;
  private readonly backgrounds: Background[];
  /** The bursts since the last take, by which the next is checked. */
  private bursts: Span[] = [];

  constructor(session: Session, backgrounds: Background[], plan: OutputPlan) {
    this.session = session;
    this.plan = plan;
    this.backgrounds = backgrounds;
  }

  *measure(kind: 'plain' | 'response'): Steps<OutputMeasurement> {
    const { session, plan } = this;
    const sums = session.lanes.map(() => new Float32Array(plan.responseSamples));
    let done = { levelDbfs: 0, overNoiseDb: 0, takes: 0 };
    let repeatedFor: FailureReason | null = null;
    let level: Level | null = null;
    for (let wanted = 1; done.takes < wanted; ) {
      try {
        if (!level) this.expect(plan.takes({ short: true }), searchSeconds(plan.sampleRateHz));
        level = yield* this.prepare(level);
        wanted = plan.takes(level);
        const spare = plan.deadlineSeconds - session.seconds - takeSeconds(plan);
        const length = plan.length + Math.min(0, session.samples(spare));
        if (length < plan.length && done.takes > 0) break;
        if (length < Math.min(plan.length, session.samples(SHORTEST_SIGNAL_SECONDS))) {
          throw new MeasureError(repeatedFor ?? 'tooNoisy');
        }
        this.expect(wanted - done.takes, 0);
        session.step = repeatedFor ? 'repeating' : 'playing';
        const { signal, sampleRateHz, gap } = plan;
        const analyses = yield* this.take({ signal, sampleRateHz, gap, length, seed: done.takes + 1 }, level);
        for (const [input, sum] of sums.entries())
          for (let i = 0; i < sum.length; i++) sum[i] += analyses[input][kind][i];
        const overNoiseDb = Math.max(...analyses.map((analysis) => analysis.overNoiseDb));
        done = { levelDbfs: level.levelDbfs, overNoiseDb, takes: done.takes + 1 };
      } catch (error) {
        if (!(error instanceof MeasureError) || !PASSING.includes(error.reason)) throw error;
        if (repeatedFor) throw error;
        repeatedFor = error.reason;
        this.bursts = [];
        if (done.takes > 0 && Number.isFinite(plan.deadlineSeconds) && error.reason === 'disturbed') break;
        // Whatever changed, the takes so far are of a loop that is no more.
        if (error.reason !== 'disturbed') done.takes = 0;
        if (done.takes === 0) for (const sum of sums) sum.fill(0);
        if (!LEVEL_STANDS.includes(error.reason)) level = null;
        yield* session.wait(SETTLE_SECONDS);
      }
    }
    return { ...done, responses: sums.map((sum) => sum.map((tap) => tap / done.takes)), repeatedFor };
  }

  private expect(takes: number, moreSeconds: number): void {
    this.session.expect(takes * takeSeconds(this.plan) + moreSeconds + this.plan.laterSeconds);
  }

  private *prepare(known: Level | null): Steps<Level> {
    const { session, plan } = this;
    if (!known) {
      const level = yield* findLevel(session, plan.output, this.backgrounds, plan.goal);
      this.bursts = level.spans;
      return level;
    }
    if (this.bursts.length === 0) {
      const levelDbfs = Math.min(known.burstDbfs, known.levelDbfs - LEVEL_STEP_DB);
      this.bursts = [yield* playBurst(session, plan.output, levelDbfs, 3 * known.burst.peak)];
    }
    return known;
  }

  private *take(take: TakePlan, level: Level): Steps<TakeAnalysis[]> {
    const { session, plan } = this;
    // A click has too little energy to be told from the ringing of the last burst.
    if (take.signal === 'impulse') yield* session.wait(QUIET_BEFORE_IMPULSE_SECONDS);
    const dropouts = session.port.dropouts();
    session.levelDbfs = level.levelDbfs;
    const played = yield* session.play(yield* session.compute('composeTake', { plan: take, level }), plan.output);
    session.levelDbfs = null;

    const closing = { from: played.to - BURST_SAMPLES, to: played.to };
    const span = { from: this.bursts[0].from, to: played.to };
    const shared = {
      plan: take,
      sent: session.sent(span, plan.output),
      signalAt: played.from - span.from,
      burstsAt: [...this.bursts, closing].map(({ from }) => from - span.from),
      responseSamples: plan.responseSamples,
      mostDeviation: plan.mostDeviation,
    };
    this.bursts = [closing];
    const analyses: TakeAnalysis[] = [];
    for (const [input, heard] of session.heard(span).entries()) {
      const background = this.backgrounds[input].samples;
      analyses.push(yield* session.compute('analyseTake', { ...shared, heard, background }));
    }
    if (session.port.dropouts() > dropouts) throw new MeasureError('dropout');
    const strongest = Math.max(...analyses.map(({ peakGain }) => peakGain));
    for (const { spoiledBy, peakGain } of analyses) {
      if (spoiledBy && peakGain >= FAINT_SHARE * strongest) throw new MeasureError(spoiledBy);
    }
    return analyses;
  }
}
