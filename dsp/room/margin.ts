import { nextPowerOfTwo, RealFft } from '../math/fft.ts';
import { powerToDb } from '../math/units.ts';
import type { LoopResponse } from '../stage.ts';

export interface TrueMargin {
  /** How far the fader can rise before the loop's gain reaches 1 at any frequency. */
  marginDb: number;
  firstRingHz: number;
}

/** The larger squared magnitude of the eigenvalues of a complex 2 × 2 matrix. */
function largestEigenPower(re: Float64Array, im: Float64Array): number {
  const meanRe = (re[0] + re[3]) / 2;
  const meanIm = (im[0] + im[3]) / 2;
  const gapRe = (re[0] - re[3]) / 2;
  const gapIm = (im[0] - im[3]) / 2;
  const squareRe = gapRe * gapRe - gapIm * gapIm + re[1] * re[2] - im[1] * im[2];
  const squareIm = 2 * gapRe * gapIm + re[1] * im[2] + im[1] * re[2];
  const size = Math.sqrt(squareRe * squareRe + squareIm * squareIm);
  const rootRe = Math.sqrt(Math.max(0, size + squareRe) / 2);
  const rootIm = Math.sqrt(Math.max(0, size - squareRe) / 2) * (squareIm < 0 ? -1 : 1);
  return meanRe * meanRe + meanIm * meanIm + size + 2 * Math.abs(meanRe * rootRe + meanIm * rootIm);
}

/**
 * The margin of a loop that is closed by a wire from each input to its own output, with all loudspeakers sounding.
 * `gainAt` puts a filter into the wires: it gives the linear gain at a frequency.
 */
export function trueMargin({ sampleRateHz, paths }: LoopResponse, gainAt?: (hz: number) => number): TrueMargin {
  const longest = Math.max(...paths.flat().map((path) => path.length));
  const fft = new RealFft(nextPowerOfTwo(Math.max(longest, 16384)));
  const spectra = [0, 1, 2, 3].map((cell) => {
    const path = paths[cell >> 1]?.[cell & 1];
    return path ? fft.forward(path) : fft.emptySpectrum();
  });
  const re = new Float64Array(4);
  const im = new Float64Array(4);
  const powers = new Float64Array(fft.size / 2 + 1);
  let top = 1;
  for (let k = 0; k < powers.length; k++) {
    for (let cell = 0; cell < 4; cell++) {
      re[cell] = spectra[cell].re[k];
      im[cell] = spectra[cell].im[k];
    }
    powers[k] = largestEigenPower(re, im) * (gainAt ? gainAt((k * sampleRateHz) / fft.size) ** 2 : 1);
    if (powers[k] > powers[top]) top = k;
  }
  const [below, peak, above] = [top - 1, top, top + 1].map((k) => powerToDb(powers[k] ?? powers[top]));
  const bend = below - 2 * peak + above;
  const offset = bend < 0 ? (below - above) / (2 * bend) : 0;
  return { marginDb: ((below - above) * offset) / 4 - peak, firstRingHz: ((top + offset) * sampleRateHz) / fft.size };
}
