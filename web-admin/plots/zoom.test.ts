import fc from 'fast-check';
import { expect, it } from 'vitest';
import { WHOLE, zoomed } from './zoom.ts';

it('keeps what is under the finger there', () => {
  expect(zoomed(WHOLE, 4, 0.5)).toEqual({ from: 0.375, span: 0.25 });
  expect(zoomed({ from: 0.375, span: 0.25 }, 1, 0.5, 1)).toEqual({ from: 0.25, span: 0.25 });
});

it('never leaves the data, whatever the fingers do', () => {
  const share = fc.double({ min: 0, max: 1, noNaN: true });
  const gestures = fc.array(fc.tuple(fc.double({ min: 0.05, max: 20, noNaN: true }), share, share));
  const inside = fc.property(gestures, (moves) => {
    const { from, span } = moves.reduce((view, move) => zoomed(view, ...move), WHOLE);
    return from >= 0 && span > 0 && from + span <= 1 + 1e-12;
  });
  fc.assert(inside, { seed: 1 });
});
