import { expect, it } from 'vitest';
import { resample, resampleResponse, ringingSamples } from './resample.ts';

const tone = (hz, rate, length) => Float64Array.from({ length }, (_, n) => Math.sin((2 * Math.PI * hz * n) / rate));
const middlePeak = (samples) => Math.max(...samples.slice(300, -300).map(Math.abs));

it.each([
  [44100, 48000],
  [96000, 48000],
  [8000, 44100],
])('keeps the level and timing of tones from %i to %i Hz', (from, to) => {
  for (const share of [0.01, 0.2, 0.44]) {
    const hz = share * Math.min(from, to);
    const result = resample(tone(hz, from, 2000), from, to);
    expect(middlePeak(tone(hz, to, result.length).map((value, n) => value - result[n]))).toBeLessThan(3e-5);
  }
});

it('removes what the lower rate cannot hold', () => {
  expect(middlePeak(resample(tone(27000, 96000, 2000), 96000, 48000))).toBeLessThan(2e-5);
});

it.each([16000, 44100, 96000])('keeps the gain of a response from %i Hz', (from) => {
  const taps = resampleResponse([0.5], from, 48000, ringingSamples(from, 48000));
  expect(taps.reduce((sum, tap) => sum + tap)).toBeCloseTo(0.5, 4);
});
