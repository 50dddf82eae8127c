/**
 * How readily the model believes what it hears. Held notes and a small shift make the performer look like a loop for
 * seconds on end, so with music every witness counts for less, and every verdict needs more of them.
 */
export interface Temper {
  /** The weight of a block's lesson. */
  readonly credit: number;
  /** 1 weighs a bin by its novelty, and 0 by the square of that. */
  readonly leniency: number;
  /** Scores, in standard errors: of a drift that is creeping up, of one that is certain, and of a wrong level. */
  readonly creepScore: number;
  readonly driftScore: number;
  readonly levelScore: number;
  /** And of a model that has stopped matching all at once. */
  readonly breakScore: number;
  /** Rounds of review that a direct sound needs to be learned from nothing. */
  readonly newbornRounds: number;
}

export const QUICK: Temper = {
  credit: 1,
  leniency: 1,
  creepScore: 0.5,
  driftScore: 4,
  levelScore: 3,
  breakScore: 6,
  newbornRounds: 12,
};
export const WARY: Temper = {
  credit: 0.4,
  leniency: 0,
  creepScore: 3,
  driftScore: 8,
  levelScore: 3.5,
  breakScore: 8,
  newbornRounds: 30,
};
/** While the aligner may yet explain a mismatch by a stretch, which would mend it whole. */
export const PATIENT: Temper = { ...WARY, creepScore: 100, driftScore: 100, levelScore: 100 };
/** Once the whole reverberation is known to be stale, no part of it needs a proof of its own. */
export const DISABUSED: Temper = { ...WARY, creepScore: 0.5, levelScore: 1 };
/** Held notes under a full shift, which unmasks them within a round or two. */
export const CAREFUL: Temper = { ...WARY, creepScore: 1, driftScore: 4 };
