import { SimdFft } from '../kernels/simd-fft.ts';
import { nextPowerOfTwo } from '../math/fft.ts';

export interface Bins {
  re: Float32Array;
  im: Float32Array;
}

/** Small transforms recur, and are kept. Large ones hold many megabytes. */
const LARGEST_KEPT = 2 ** 15;
const kept = new Map<number, SimdFft>();

/** The FFT with results that are the caller's own. Not for the audio thread. */
export class Transform {
  readonly size: number;
  private readonly fft: SimdFft;

  constructor(leastSize: number) {
    this.size = nextPowerOfTwo(Math.max(32, leastSize));
    this.fft = kept.get(this.size) ?? new SimdFft(this.size);
    if (this.size <= LARGEST_KEPT) kept.set(this.size, this.fft);
  }

  /** Pads with zeros. */
  forward(samples: Float32Array, window?: Float32Array): Bins {
    const { fft } = this;
    fft.samples.fill(0, samples.length).set(samples);
    if (window) for (let i = 0; i < samples.length; i++) fft.samples[i] *= window[i];
    fft.forward();
    return { re: fft.re.slice(), im: fft.im.slice() };
  }

  inverse({ re, im }: Bins): Float32Array {
    this.fft.re.set(re);
    this.fft.im.set(im);
    this.fft.inverse();
    return this.fft.samples.slice();
  }

  /** Circular convolution. */
  filter(samples: Float32Array, by: Bins): Float32Array {
    const bins = this.forward(samples);
    const { re, im } = bins;
    for (let k = 0; k < re.length; k++) {
      const real = re[k] * by.re[k] - im[k] * by.im[k];
      im[k] = re[k] * by.im[k] + im[k] * by.re[k];
      re[k] = real;
    }
    return this.inverse(bins);
  }
}

export function powerOf({ re, im }: Bins): Float32Array {
  const power = new Float32Array(re.length);
  for (let k = 0; k < re.length; k++) power[k] = re[k] * re[k] + im[k] * im[k];
  return power;
}

export function hannWindow(length: number): Float32Array {
  const window = new Float32Array(length);
  for (let i = 0; i < length; i++) window[i] = Math.sin((Math.PI * (i + 0.5)) / length) ** 2;
  return window;
}
