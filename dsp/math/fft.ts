import Fft from 'fft.js';

/** Bins 0 to size / 2 of a real signal. */
export interface Spectrum {
  re: Float64Array;
  im: Float64Array;
}

export const nextPowerOfTwo = (count: number): number => 2 ** Math.ceil(Math.log2(Math.max(2, count)));

/** Double-precision real FFT for analysis off the audio thread, and the reference for the SIMD one. */
export class RealFft {
  readonly size: number;
  private readonly fft: Fft;
  private readonly first: Float64Array;
  private readonly second: Float64Array;

  constructor(size: number) {
    this.size = size;
    this.fft = new Fft(size);
    this.first = new Float64Array(2 * size);
    this.second = new Float64Array(2 * size);
  }

  emptySpectrum(): Spectrum {
    return { re: new Float64Array(this.size / 2 + 1), im: new Float64Array(this.size / 2 + 1) };
  }

  /** Unscaled. Shorter input is padded with zeros, longer input is cut. */
  forward(samples: ArrayLike<number>, spectrum: Spectrum = this.emptySpectrum()): Spectrum {
    const { first, second, size } = this;
    for (let i = 0; i < size; i++) first[i] = i < samples.length ? samples[i] : 0;
    this.fft.realTransform(second, first);
    for (let k = 0; k <= size / 2; k++) {
      spectrum.re[k] = second[2 * k];
      spectrum.im[k] = second[2 * k + 1];
    }
    return spectrum;
  }

  /** Undoes `forward` exactly. */
  inverse({ re, im }: Spectrum, samples: Float64Array = new Float64Array(this.size)): Float64Array {
    const { first, second, size } = this;
    for (let k = 0; k <= size / 2; k++) {
      first[2 * k] = re[k];
      first[2 * k + 1] = im[k];
    }
    this.fft.completeSpectrum(first);
    this.fft.inverseTransform(second, first);
    for (let i = 0; i < size; i++) samples[i] = second[2 * i];
    return samples;
  }
}
