import { expect, test } from 'vitest';
import { RealFft } from '../math/fft.ts';
import { Random } from '../math/random.ts';
import { SimdFft } from './simd-fft.ts';

const errorDb = (got, wanted) =>
  10 * Math.log10(wanted.reduce((sum, x, i) => sum + (x - got[i]) ** 2, 0) / wanted.reduce((sum, x) => sum + x * x, 0));

test.each([32, 64, 128, 256, 512, 1024, 2048, 4096, 65536])(
  '%i points agree with the plain FFT, and come back',
  (size) => {
    const random = new Random(size);
    const noise = Float32Array.from({ length: size }, () => random.gaussian());
    const wanted = new RealFft(size).forward(noise);
    const fft = new SimdFft(size);
    fft.samples.set(noise);
    fft.forward();
    expect(errorDb(fft.re, wanted.re)).toBeLessThan(-130);
    expect(errorDb(fft.im, wanted.im)).toBeLessThan(-130);
    fft.samples.fill(0);
    fft.inverse();
    expect(errorDb(fft.samples, noise)).toBeLessThan(-128);
  },
);

test('a size that it cannot do is refused', () => {
  for (const size of [0, 16, 1000, 2 ** 23]) expect(() => new SimdFft(size)).toThrow(/power of two/);
});
