// Sizes, and the rows of the tables that the canceller shares with its kernel.
import { QUANTUM } from '../stage.ts';

/** Taps in a partition of the model, and samples from one lesson to the next. */
export const BLOCK = 512;
export const FRAME = 2 * BLOCK;
export const QUANTA_PER_BLOCK = BLOCK / QUANTUM;
/** The bin at half the sample rate is left out. */
export const BINS = 512;
/** Floats from one row of a table to the next. */
export const ROW = 528;
/** The lag of the model's first tap: a quantum's prediction is ready before the quantum comes. */
export const FIRST_LAG = QUANTUM;
/** Three seconds at 48 kHz. */
export const MOST_PARTITIONS = 282;

/** Every table starts with a spectrum: the real parts, then these. */
export const IM = ROW;

// A frame of what was sent: its plain spectrum, to predict with, and a windowed one, to learn from.
export const WINDOWED = 2 * ROW;
export const POWER = 4 * ROW;
export const FRAME_FLOATS = 5 * ROW;

// A partition: its response, how unsure that is, and the information gathered since its last review.
export const VARIANCE = 2 * ROW;
export const INFORMATION = 3 * ROW;
/** The response as the last review left it. */
export const REVIEWED = 4 * ROW;
/** Fading sums of the corrections that the lessons asked for, and of their information. */
export const TREND = 6 * ROW;
export const PARTITION_FLOATS = 9 * ROW;

// A lesson: the weighted error, then its weight.
export const LESSON_FLOATS = 3 * ROW;

// An input's levels: the error's power, twice; the residue that the model expects in it; the weight of its news.
export const RESIDUE = 2 * ROW;
export const WEIGHT = 3 * ROW;
export const TRACKING_WEIGHT = 4 * ROW;
export const LEVELS_FLOATS = 5 * ROW;

/** No sound can come back before this tap, with a round trip of 256 samples. */
export const EARLIEST_TAP = 96;
/** The direct sound is looked for in the first quarter of a second. */
export const SEARCHED_PARTITIONS = 24;
