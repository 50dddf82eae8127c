// Second-order sections by the bilinear transform, as in Bristow-Johnson's Audio EQ Cookbook.
// A section is five numbers in an array, from index `at`: b0, b1, b2, a1, a2 (a0 is 1).
// The designers create no objects, but V8 may box their arguments: on the audio thread, call them on a change only.

export const BIQUAD_LENGTH = 5;
export const BUTTERWORTH_Q = Math.SQRT1_2;

const turn = (frequencyHz: number, sampleRateHz: number): number => (2 * Math.PI * frequencyHz) / sampleRateHz;

/** Writes the poles, and gives the factor that normalises the zeros. */
function setPoles(into: Float64Array, at: number, angle: number, q: number): number {
  const alpha = Math.sin(angle) / (2 * q);
  const scale = 1 / (1 + alpha);
  into[at + 3] = -2 * Math.cos(angle) * scale;
  into[at + 4] = (1 - alpha) * scale;
  return scale;
}

export function designLowPass(into: Float64Array, at: number, hz: number, q: number, sampleRateHz: number): void {
  const angle = turn(hz, sampleRateHz);
  into[at] = into[at + 2] = Math.sin(angle / 2) ** 2 * setPoles(into, at, angle, q);
  into[at + 1] = 2 * into[at];
}

export function designHighPass(into: Float64Array, at: number, hz: number, q: number, sampleRateHz: number): void {
  const angle = turn(hz, sampleRateHz);
  into[at] = into[at + 2] = Math.cos(angle / 2) ** 2 * setPoles(into, at, angle, q);
  into[at + 1] = -2 * into[at];
}

/** Unit gain at its centre. */
export function designBandPass(into: Float64Array, at: number, hz: number, q: number, sampleRateHz: number): void {
  setPoles(into, at, turn(hz, sampleRateHz), q);
  into[at] = (1 - into[at + 4]) / 2;
  into[at + 1] = 0;
  into[at + 2] = -into[at];
}

export function designAllPass(into: Float64Array, at: number, hz: number, q: number, sampleRateHz: number): void {
  setPoles(into, at, turn(hz, sampleRateHz), q);
  into[at] = into[at + 4];
  into[at + 1] = into[at + 3];
  into[at + 2] = 1;
}

/** A bell. `q` is taken between the points of half its gain in dB, so a cut undoes the same boost. */
export function designPeaking(
  into: Float64Array,
  at: number,
  hz: number,
  q: number,
  gainDb: number,
  sampleRateHz: number,
): void {
  const root = 10 ** (gainDb / 40);
  setPoles(into, at, turn(hz, sampleRateHz), q * root);
  const added = ((root * root - 1) * (1 - into[at + 4])) / 2;
  into[at] = 1 + added;
  into[at + 1] = into[at + 3];
  into[at + 2] = into[at + 4] - added;
}

/** `side` is 1 for the low shelf and -1 for the high one, which is its mirror image about a quarter of the rate. */
function designShelf(into: Float64Array, at: number, angle: number, q: number, gainDb: number, side: number): void {
  const root = 10 ** (gainDb / 40);
  const cos = side * Math.cos(angle);
  const slope = (Math.sqrt(root) * Math.sin(angle)) / q;
  const zeros = root + 1 - (root - 1) * cos;
  const poles = root + 1 + (root - 1) * cos;
  const scale = 1 / (poles + slope);
  into[at] = root * (zeros + slope) * scale;
  into[at + 1] = 2 * side * root * (root - 1 - (root + 1) * cos) * scale;
  into[at + 2] = root * (zeros - slope) * scale;
  into[at + 3] = -2 * side * (root - 1 + (root + 1) * cos) * scale;
  into[at + 4] = (poles - slope) * scale;
}

/** Half of the gain in dB is reached at `hz`. */
export function designLowShelf(
  into: Float64Array,
  at: number,
  hz: number,
  q: number,
  gainDb: number,
  sampleRateHz: number,
): void {
  designShelf(into, at, turn(hz, sampleRateHz), q, gainDb, 1);
}

/** Half of the gain in dB is reached at `hz`. */
export function designHighShelf(
  into: Float64Array,
  at: number,
  hz: number,
  q: number,
  gainDb: number,
  sampleRateHz: number,
): void {
  designShelf(into, at, turn(hz, sampleRateHz), q, gainDb, -1);
}

/** The complex gain of one section. Not for the audio thread. */
export function biquadResponse(
  section: ArrayLike<number>,
  at: number,
  hz: number,
  sampleRateHz: number,
): { re: number; im: number } {
  const angle = turn(hz, sampleRateHz);
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  // Top and bottom are both advanced by one sample, which leaves one angle instead of two.
  const topRe = (section[at] + section[at + 2]) * cos + section[at + 1];
  const topIm = (section[at] - section[at + 2]) * sin;
  const bottomRe = (1 + section[at + 4]) * cos + section[at + 3];
  const bottomIm = (1 - section[at + 4]) * sin;
  const power = bottomRe * bottomRe + bottomIm * bottomIm;
  return { re: (topRe * bottomRe + topIm * bottomIm) / power, im: (topIm * bottomRe - topRe * bottomIm) / power };
}

/** The gain of one section, as a factor. Not for the audio thread. */
export function biquadMagnitude(section: ArrayLike<number>, at: number, hz: number, sampleRateHz: number): number {
  const { re, im } = biquadResponse(section, at, hz, sampleRateHz);
  return Math.hypot(re, im);
}
