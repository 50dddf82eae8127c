// Windowed-sinc rate conversion: flat to 0.45 of the lower rate, and about 100 dB down from 0.55 of it.

const ZERO_CROSSINGS = 36;
const KAISER_BETA = 10.5;
const STEPS_PER_CROSSING = 1024;

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-16 * sum; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

let kernel: Float64Array | undefined;

/** The right half of the kernel, with a spare zero for interpolating at its end. */
function buildKernel(): Float64Array {
  const steps = ZERO_CROSSINGS * STEPS_PER_CROSSING;
  const table = new Float64Array(steps + 2);
  const scale = 1 / besselI0(KAISER_BETA);
  table[0] = 1;
  for (let i = 1; i < steps; i++) {
    const angle = (Math.PI * i) / STEPS_PER_CROSSING;
    table[i] = (Math.sin(angle) / angle) * besselI0(KAISER_BETA * Math.sqrt(1 - (i / steps) ** 2)) * scale;
  }
  return table;
}

function convert(samples: ArrayLike<number>, fromHz: number, toHz: number, margin: number, gain: number): Float32Array {
  kernel ??= buildKernel();
  const table = kernel;
  const cutoff = Math.min(1, toHz / fromHz);
  const reach = ZERO_CROSSINGS / cutoff;
  const result = new Float32Array(resampledLength(samples.length, fromHz, toHz) + 2 * margin);
  for (let n = 0; n < result.length; n++) {
    const centre = ((n - margin) * fromHz) / toHz;
    const last = Math.min(samples.length - 1, Math.floor(centre + reach));
    let sum = 0;
    for (let i = Math.max(0, Math.ceil(centre - reach)); i <= last; i++) {
      const position = Math.abs(i - centre) * cutoff * STEPS_PER_CROSSING;
      const step = position | 0;
      sum += samples[i] * (table[step] + (position - step) * (table[step + 1] - table[step]));
    }
    result[n] = sum * cutoff * gain;
  }
  return result;
}

export const resampledLength = (length: number, fromHz: number, toHz: number): number =>
  Math.ceil((length * toHz) / fromHz);

/** A recording at another rate, with its level and timing kept. */
export const resample = (samples: ArrayLike<number>, fromHz: number, toHz: number): Float32Array =>
  fromHz === toHz ? Float32Array.from(samples) : convert(samples, fromHz, toHz, 0, 1);

/** How far a resampled impulse rings on either side, in samples at the new rate. */
export const ringingSamples = (fromHz: number, toHz: number): number =>
  fromHz === toHz ? 0 : Math.ceil(ZERO_CROSSINGS * Math.max(1, toHz / fromHz));

/**
 * An impulse response at another rate, with its gain as a filter kept. `margin` samples are added at both ends: a
 * response that starts abruptly is exact only with `ringingSamples` of them, and is then that much late.
 */
export function resampleResponse(
  taps: ArrayLike<number>,
  fromHz: number,
  toHz: number,
  margin: number = 0,
): Float32Array {
  if (fromHz === toHz && margin === 0) return Float32Array.from(taps);
  return convert(taps, fromHz, toHz, margin, fromHz / toHz);
}
