import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as biquad from './biquad.ts';

const RATE = 48000;
const Q = biquad.BUTTERWORTH_Q;
const section = (design, ...values) => {
  const into = new Float64Array(7);
  design(into, 2, ...values, RATE);
  return into.slice(2);
};
const db = (c, hz) => 20 * Math.log10(biquad.biquadMagnitude(c, 0, hz, RATE));

describe('biquads', () => {
  it('passes follow the Butterworth curve on the warped axis', () => {
    for (const hz of [50, 500, 1000, 4000, 15000]) {
      const ratio = Math.tan((Math.PI * hz) / RATE) / Math.tan((Math.PI * 1000) / RATE);
      expect(db(section(biquad.designLowPass, 1000, Q), hz)).toBeCloseTo(-10 * Math.log10(1 + ratio ** 4), 6);
      expect(db(section(biquad.designHighPass, 1000, Q), hz)).toBeCloseTo(-10 * Math.log10(1 + ratio ** -4), 6);
      const detuned = 4 * (ratio - 1 / ratio);
      expect(db(section(biquad.designBandPass, 1000, 4), hz)).toBeCloseTo(-10 * Math.log10(1 + detuned ** 2), 6);
    }
  });

  it('the all-pass is flat, and half a turn late at its centre', () => {
    const c = section(biquad.designAllPass, 700, Q);
    for (const hz of [20, 700, 9000]) expect(db(c, hz)).toBeCloseTo(0, 8);
    expect(biquad.biquadResponse(c, 0, 700, RATE).re).toBeCloseTo(-1, 8);
  });

  it('bells and shelves reach their gain where they should', () => {
    const gains = fc.double({ min: -24, max: 24, noNaN: true });
    fc.assert(
      fc.property(fc.integer({ min: 40, max: 16000 }), gains, (hz, gainDb) => {
        const bell = section(biquad.designPeaking, hz, 5, gainDb);
        const low = section(biquad.designLowShelf, hz, Q, gainDb);
        const high = section(biquad.designHighShelf, hz, Q, gainDb);
        const found = [bell, low, high].flatMap((c) => [db(c, 0), db(c, hz), db(c, RATE / 2)]);
        [0, 1, 0, 1, 0.5, 0, 0, 0.5, 1].forEach((share, i) => {
          expect(found[i]).toBeCloseTo(share * gainDb, 4);
        });
      }),
      { seed: 1 },
    );
  });

  it('the response is what the difference equation does to a tone', () => {
    const c = section(biquad.designPeaking, 1000, 2, -9);
    const angle = (2 * Math.PI * 1200) / RATE;
    const x = Array.from({ length: 4000 }, (_, n) => Math.cos(angle * n));
    const y = [0, 0];
    for (let n = 2; n < x.length; n++) {
      y[n] = c[0] * x[n] + c[1] * x[n - 1] + c[2] * x[n - 2] - c[3] * y[n - 1] - c[4] * y[n - 2];
    }
    const { re, im } = biquad.biquadResponse(c, 0, 1200, RATE);
    for (const n of [3990, 3999]) expect(y[n]).toBeCloseTo(re * Math.cos(angle * n) - im * Math.sin(angle * n), 8);
  });
});
