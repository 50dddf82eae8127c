import { BINS, FRAME } from './layout.ts';
import type { Workbench } from './workbench.ts';

/** The search reaches 2% either way, which is 11 °C. */
const STEPS = 160;
const STEP = 0.02 / STEPS;
const SEARCHED_SAMPLES = 16000;
/** The share of the evidence that lasts from one round to the next. */
const KEPT = 0.95;
/** Past this much, old evidence may outweigh a new round's only so many times, or one loud moment would rule for long. */
const AMPLE_EVIDENCE = 4000;
const MOST_OLD_OVER_NEW = 40;
/** With the coherence this near to 1 there is nothing to search for. */
const MATCHED = 0.03;
const [PULL, AGED_PULL, STIFFNESS, AGED_STIFFNESS, TWICE_AGED_STIFFNESS, MATCH, EXPECTED, DOUBT, SEARCHED] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8,
];

/**
 * Finds the two numbers by which all reflections move together: a delay, and the stretch that warmer or colder air
 * gives. A wide search catches a large stretch, and Newton's method refines it.
 */
export class Aligner {
  /** The verdict: a reflection of age `a` samples now comes `delay + stretch · a` samples later. */
  delay = 0.5;
  stretch = 0.5;
  /** How much of the modelled reverberation the room still returns. 1 is all, and none reads about 0.45. */
  coherence = 0.5;
  /** The standard error of that. */
  coherenceError = 0.5;
  private carried = 0.5;
  private readonly sums = new Float64Array(9);
  private readonly scores = new Float64Array(2 * STEPS + 1);
  private readonly bench: Workbench;

  constructor(bench: Workbench) {
    this.bench = bench;
    this.reset();
  }

  reset(): void {
    this.sums.fill(0);
    this.scores.fill(0);
    this.coherence = this.carried = 0;
    this.coherenceError = 1;
  }

  /** The bench's table has a partition's cross-spectrum of model and room; `found` has the review's sums of it. */
  add(age: number, found: Float64Array): void {
    const { bench, sums, scores } = this;
    const { heap, table, samples } = bench;
    sums[PULL] += found[2];
    sums[AGED_PULL] += found[2] * age;
    sums[STIFFNESS] += found[3];
    sums[AGED_STIFFNESS] += found[3] * age;
    sums[TWICE_AGED_STIFFNESS] += found[3] * age * age;
    sums[MATCH] += found[0] + found[1];
    sums[EXPECTED] += found[1];
    sums[DOUBT] += found[4];
    if (age > SEARCHED_SAMPLES || Math.abs(this.coherence - 1) < MATCHED) return;
    sums[SEARCHED] += found[1];
    bench.inverse(table);
    for (let step = -STEPS; step <= STEPS; step++) {
      const lag = FRAME + step * STEP * age;
      const whole = lag | 0;
      const below = heap[samples + (whole & (FRAME - 1))];
      scores[STEPS + step] += BINS * (below + (lag - whole) * (heap[samples + ((whole + 1) & (FRAME - 1))] - below));
    }
  }

  /** Once every partition has been reviewed. Tells whether the model should move. */
  conclude(): boolean {
    const { sums, scores } = this;
    this.coherence = sums[MATCH] / (sums[EXPECTED] + 1e-30);
    this.coherenceError = 1 / Math.sqrt(sums[EXPECTED] + 1e-30);
    const found = this.search() || this.refine();
    const most = Math.max(AMPLE_EVIDENCE, MOST_OLD_OVER_NEW * (sums[EXPECTED] - this.carried));
    const kept = Math.min(KEPT, most / (sums[EXPECTED] + 1e-30));
    for (let i = 0; i < sums.length; i++) sums[i] = Math.abs(sums[i]) < 1e-20 ? 0 : sums[i] * kept;
    for (let i = 0; i < scores.length; i++) scores[i] = Math.abs(scores[i]) < 1e-20 ? 0 : scores[i] * kept;
    this.carried = sums[EXPECTED];
    return found;
  }

  private search(): boolean {
    const { scores, sums } = this;
    let best = STEPS;
    for (let i = 0; i < scores.length; i++) if (scores[i] > scores[best]) best = i;
    const lead = scores[best] - scores[STEPS];
    if (lead <= 8 || lead <= 2.5 * Math.sqrt(sums[SEARCHED]) || lead < 0.1 * sums[SEARCHED]) return false;
    this.delay = 0;
    this.stretch = (best - STEPS) * STEP;
    return true;
  }

  private refine(): boolean {
    const { sums } = this;
    // A little stiffness of their own keeps both from running off where the room has told nothing.
    const first = sums[STIFFNESS] + 1;
    const second = sums[TWICE_AGED_STIFFNESS] + 1e6;
    const mixed = sums[AGED_STIFFNESS];
    const determinant = first * second - mixed * mixed;
    this.delay = (second * sums[PULL] - mixed * sums[AGED_PULL]) / determinant;
    this.stretch = (first * sums[AGED_PULL] - mixed * sums[PULL]) / determinant;
    // With the gain too low, the room pulls harder than the model can follow.
    this.delay /= Math.max(1, this.coherence);
    this.stretch /= Math.max(1, this.coherence);
    const gained = this.delay * sums[PULL] + this.stretch * sums[AGED_PULL];
    return gained > 10 && gained > 0.2 * sums[DOUBT] && gained > 1e-4 * sums[EXPECTED];
  }
}
