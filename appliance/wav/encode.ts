import type { Samples, WrittenEncoding } from './format.ts';

/** Writes one channel, from byte `at` in strides of `step`. Gives how many samples lay past full scale and were cut. */
type Encoder = (view: DataView, at: number, step: number, samples: Samples) => number;

function wholeNumbers(bits: 16 | 24 | 32): Encoder {
  const scale = 2 ** (bits - 1);
  return (view, at, step, samples) => {
    let clipped = 0;
    for (let i = 0; i < samples.length; i++) {
      if (Math.abs(samples[i]) > 1) clipped++;
      const value = Math.max(-scale, Math.min(scale - 1, Math.floor(samples[i] * scale + 0.5)));
      const to = at + i * step;
      if (bits === 32) view.setInt32(to, value, true);
      else view.setInt16(to, value, true);
      if (bits === 24) view.setInt8(to + 2, value >> 16);
    }
    return clipped;
  };
}

export const ENCODERS: Record<WrittenEncoding, Encoder> = {
  pcm16: wholeNumbers(16),
  pcm24: wholeNumbers(24),
  pcm32: wholeNumbers(32),
  float32: (view, at, step, samples) => {
    for (let i = 0; i < samples.length; i++) view.setFloat32(at + i * step, samples[i], true);
    return 0;
  },
  float64: (view, at, step, samples) => {
    for (let i = 0; i < samples.length; i++) view.setFloat64(at + i * step, samples[i], true);
    return 0;
  },
};
