import { QUANTUM } from '../stage.ts';
import { FaderTracker } from './fader-tracker.ts';
import {
  BINS,
  BLOCK,
  LESSON_FLOATS,
  LEVELS_FLOATS,
  MOST_PARTITIONS,
  RESIDUE,
  ROW,
  TRACKING_WEIGHT,
  WEIGHT,
} from './layout.ts';
import { MotionTracker, SEARCHED_BINS } from './motion-tracker.ts';
import { Novelty } from './novelty.ts';
import { Path } from './path.ts';
import { Predictor } from './predictor.ts';
import type { Reference } from './reference.ts';
import { Rest, STILL_COHERENCE } from './rest.ts';
import { CAREFUL, QUICK, WARY } from './temper.ts';
import type { Workbench } from './workbench.ts';

/** Under this novelty the programme is music, whatever the preset says. */
const TONAL_NOVELTY = 0.79;
/** A gain that falls this far in a quarter of a second is following a fault rather than a hand. */
const FALLEN_SHARE = 0.35;
/** The mean power gain of a loop that is a few dB under its limit. */
const USUAL_LOOP_POWER = 0.08;
/** No bin of the model is ever less sure than a loop of this power gain. */
const WILDEST_LOOP_POWER = 4;
/** From block to block: under a dB a second. */
const RECENT_GAIN_KEPT = 0.999;
const NEWBORN_VARIANCE = 0.003;
/** About 2 cm/s, in samples a block. */
const MOVING_SPEED = 0.03;

/** All that comes back into one input: a path from each output, its own first, and what tracks them. */
export class Model {
  readonly paths: Path[];
  readonly faders: FaderTracker[];
  pathCount = 1;
  /** As the settings and the machine allow. */
  mostPartitions = 1;
  /** The box's own gain, squared. */
  forwardPower = 1.5;
  /** A stereo pair has one fader. */
  ganged = false;
  /** The shift is too small to tell a performer from a loop quickly. */
  wary = false;
  /** The guard has met a howl, so that the model is wrong whatever it thinks. */
  urgent = false;
  /** Whether this block's error may teach. */
  attentive = true;
  /** The room has all at once stopped doing what the model says. */
  broken = false;
  /** The direct sound of a microphone that stood still has turned up elsewhere. */
  jumped = false;
  readonly levels: number;
  /** The spectrum of what the model left in the last two blocks. */
  readonly error: number;
  private expectedStill = true;
  private addedPartitions = 0;
  private wantedPartitions = 1;
  private readonly predictors: Predictor[];
  private readonly motions: MotionTracker[];
  private readonly rest: Rest;
  /** For each path, the spectra of its whole prediction and of its direct sound's. */
  private readonly effects: number;
  private readonly novelty: Novelty;
  private readonly pooled: number;
  private readonly bench: Workbench;

  constructor(bench: Workbench, references: Reference[]) {
    this.bench = bench;
    this.paths = references.map(() => new Path(bench));
    this.predictors = references.map((reference, index) => new Predictor(bench, this.paths[index], reference));
    this.faders = references.map(() => new FaderTracker(bench));
    this.motions = this.paths.map((path) => new MotionTracker(bench, path.direct));
    this.rest = new Rest(this.paths[0]);
    this.novelty = new Novelty(bench);
    this.levels = bench.reserve(LEVELS_FLOATS);
    this.error = bench.reserve(2 * ROW);
    this.effects = bench.reserve(references.length * 4 * ROW);
    this.pooled = bench.reserve(4 * ROW);
  }

  get rebuilding(): boolean {
    return this.paths[0].rebuilding || (this.pathCount > 1 && this.paths[1].rebuilding);
  }

  /** Nearly nothing has been learned of the loop yet, not even how strong it is. */
  get young(): boolean {
    return this.paths[0].unheardPower > 0;
  }

  /** With the reverberation matching this well, the microphone has been standing still. */
  get still(): boolean {
    const { coherence, coherenceError } = this.paths[0].review.aligner;
    return coherence - 2 * coherenceError > STILL_COHERENCE;
  }

  load(own: Float32Array, other: Float32Array | null): void {
    this.addedPartitions = 0;
    this.wantedPartitions = Math.ceil(own.length / BLOCK);
    this.fit();
    this.paths[0].load(own);
    if (this.pathCount > 1 && other) this.paths[1].load(other);
    else if (this.pathCount > 1) this.expectPath(1, this.paths[0].steadyPeakAt | 0);
  }

  /** Starts from nothing but the tap at which the loudspeaker is heard. */
  expect(peakAt: number): void {
    this.wantedPartitions = MOST_PARTITIONS;
    this.fit();
    for (let index = 0; index < this.pathCount; index++) this.expectPath(index, peakAt);
    this.restart(true);
  }

  /** For a round trip that has grown by so much since the last `commit`. */
  lengthen(partitions: number): void {
    this.addedPartitions = partitions;
    this.fit();
  }

  /** The model has proved true as it is now. */
  commit(): void {
    this.wantedPartitions += this.addedPartitions;
    this.addedPartitions = 0;
    for (let index = 0; index < this.pathCount; index++) this.paths[index].commit();
  }

  /** Makes the paths as long as the room needs and `mostPartitions` allows. */
  fit(): void {
    const count = Math.min(this.mostPartitions, this.wantedPartitions + Math.max(0, this.addedPartitions));
    for (let index = 0; index < this.pathCount; index++) this.paths[index].resize(count);
  }

  /** Drops the recent evidence on the fader and the reverberation, and gathers it anew. */
  reconsider(): void {
    this.expectedStill = this.still;
    this.broken = false;
    for (let index = 0; index < this.pathCount; index++) {
      const fader = this.faders[index];
      fader.restart();
      fader.gain = this.paths[index].gain;
      fader.variance = fader.gain * fader.gain;
      this.paths[index].reconsider();
    }
  }

  /** After a pause. The paths' gains are the first guess at the fader. */
  restart(faderKnown: boolean): void {
    this.broken = this.jumped = false;
    this.expectedStill = true;
    this.rest.restart(faderKnown && !this.young);
    this.bench.clear(this.levels, LEVELS_FLOATS);
    for (let index = 0; index < this.pathCount; index++) {
      const fader = this.faders[index];
      const path = this.paths[index];
      fader.restart();
      fader.gain = path.gain;
      path.recentGain = path.gain;
      fader.variance = (faderKnown ? 0.01 : 1) * path.gain * path.gain;
      this.motions[index].restart();
      this.predictors[index].reset();
    }
  }

  remember(phase: number): void {
    for (let index = 0; index < this.pathCount; index++) this.predictors[index].remember(phase);
  }

  /** Puts the next quantum's feedback into `prediction`. */
  work(phase: number, prediction: number): void {
    const { bench } = this;
    bench.clear(prediction, QUANTUM);
    for (let index = 0; index < this.pathCount; index++) {
      const predictor = this.predictors[index];
      predictor.work(phase);
      bench.heap[bench.factors] = predictor.path.gain;
      bench.addScaled(prediction, predictor.next, QUANTUM);
    }
  }

  /** Sums the residue that the paths expect in the block that was last predicted. */
  expectResidue(): void {
    this.bench.clear(this.levels + RESIDUE, BINS);
    for (let index = 0; index < this.pathCount; index++) this.predictors[index].addResidue(this.levels + RESIDUE);
  }

  /** Once a block: tracks what moves fast, and makes each path's lesson from what is left. */
  study(heard: number): void {
    const { bench, error, levels, pathCount } = this;
    const { heap, kernel, factors } = bench;
    this.explain(heard);
    this.expectResidue();
    this.novelty.hear(error, SEARCHED_BINS);
    const temper = this.wary ? WARY : this.novelty.usual < TONAL_NOVELTY && !this.urgent ? CAREFUL : QUICK;
    for (let index = 0; index < pathCount; index++) {
      const path = this.paths[index];
      path.temper = temper;
      path.mostVariance = WILDEST_LOOP_POWER / (this.forwardPower * path.gain * path.gain);
    }
    heap[factors] = temper.credit;
    heap[factors + 1] = temper.leniency;
    kernel.weighError(4 * levels, 4 * error, 4 * this.novelty.row, 4 * factors);
    this.rest.step(this.still);
    for (let index = 0; index < pathCount; index++) this.trackMotion(index);
    for (let index = 0; index < (this.ganged ? 1 : pathCount); index++) this.trackFader(index);
    for (let index = 0; index < pathCount; index++) {
      const { lesson, path } = this.predictors[index];
      heap[factors] = path.gain = this.faders[this.ganged ? 0 : index].gain;
      if (this.attentive) kernel.makeLesson(4 * lesson, 4 * error, 4 * (levels + WEIGHT), 4 * factors);
      else bench.clear(lesson, LESSON_FLOATS);
    }
  }

  private expectPath(index: number, peakAt: number): void {
    this.paths[index].expect(peakAt, index === 0);
    this.paths[index].unheardPower = USUAL_LOOP_POWER / this.forwardPower;
  }

  private explain(heard: number): void {
    const { bench, error } = this;
    bench.copy(error, heard, 2 * ROW);
    for (let index = 0; index < this.pathCount; index++) {
      const { predicted, predictedDirect, path } = this.predictors[index];
      const whole = this.effects + index * 4 * ROW;
      bench.forwardWindowed(whole, predicted);
      bench.forwardWindowed(whole + 2 * ROW, path.direct.present ? predictedDirect : predicted);
      bench.heap[bench.factors] = -path.gain;
      bench.addScaled(error, whole, 2 * ROW);
    }
  }

  private trackMotion(index: number): void {
    const { bench, pooled } = this;
    const path = this.paths[index];
    if (!path.direct.present || path.newborn) return;
    bench.clear(pooled, 2 * ROW);
    // A direct sound that is out of place reads as a falling fader, which must not blunt the search for its place.
    bench.heap[bench.factors] = path.recentGain = Math.max(path.gain, RECENT_GAIN_KEPT * path.recentGain);
    bench.addScaled(pooled, this.effects + (index * 4 + 2) * ROW, 2 * ROW);
    // While the room still returns what the model says, a second direct sound is not the first one, moved.
    this.motions[index].maySlip = !this.rest.resting || this.faders[0].latestMostGain < 0.6 * this.paths[0].steadyGain;
    this.motions[index].still = this.rest.resting;
    this.motions[index].correct(pooled, this.error, this.levels + TRACKING_WEIGHT, this.novelty);
  }

  /** A reverberation that has gone stale would pull the gain down. Then the direct sound alone shows the fader. */
  private trackFader(index: number): void {
    const { bench, error, pooled } = this;
    const fader = this.faders[index];
    const weight = this.levels + TRACKING_WEIGHT;
    bench.copy(pooled, this.effects + index * 4 * ROW, 4 * ROW);
    bench.heap[bench.factors] = 1;
    if (this.ganged) bench.addScaled(pooled, this.effects + 4 * ROW, 4 * ROW);
    const { coherence, coherenceError } = this.paths[0].review.aligner;
    const { still } = this;
    if (index === 0) {
      fader.watch(still ? pooled : pooled + 2 * ROW, error, weight, this.paths[0].temper);
      this.broken = fader.collapsed || fader.soared || fader.gain < FALLEN_SHARE * this.paths[0].steadyGain;
      this.jumped = this.motions[0].slipped && (still || (!fader.settled && this.expectedStill));
    }
    // After a pause the direct sound alone would take too long.
    const whole = fader.understates(pooled, error, weight) || (!fader.settled && coherence - 2 * coherenceError > 0.7);
    const path = this.paths[index];
    fader.unsteady = this.wary && !this.young && !still && Math.abs(path.direct.speed) > MOVING_SPEED;
    fader.correct(whole ? pooled : pooled + 2 * ROW, error, weight);
    if (!path.newborn) return;
    // A direct sound that is only half learned says nothing about the fader.
    bench.heap[bench.factors] = fader.gain / path.gain - 1;
    path.direct.grow();
    if (this.ganged) this.paths[1].direct.grow();
    fader.gain = path.gain;
    fader.variance = Math.max(fader.variance, NEWBORN_VARIANCE);
  }
}
