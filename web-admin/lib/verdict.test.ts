import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { steadied, verdictOn } from './verdict.ts';

describe('the margin as shown', () => {
  it('is never more than the box said, nor 1.3 dB less', () => {
    const margins = fc.array(fc.option(fc.integer({ min: -100, max: 100 }).map((tenths) => tenths / 10)));
    const honest = fc.property(margins, (series) => {
      let shownDb = null;
      for (const marginDb of series) {
        shownDb = steadied(shownDb, marginDb);
        if (marginDb === null) expect(shownDb).toBeNull();
        else expect(marginDb - shownDb).toSatisfy((gapDb) => gapDb >= 0 && gapDb < 1.3001);
      }
    });
    fc.assert(honest, { seed: 1 });
  });

  it('does not flicker about a whole dB', () => {
    let shownDb = null;
    expect([3.1, 2.9, 3.1, 2.9, 3.2, 3.4].map((db) => (shownDb = steadied(shownDb, db)))).toEqual([3, 2, 2, 2, 2, 3]);
  });
});

describe('the verdict', () => {
  const on = (marginDb, { guardReductionDb = 0, heldDb = 0, state = 'learning', ...settings } = {}) =>
    verdictOn({ marginDb, status: { guardReductionDb, canceller: { heldDb, state } }, settings, measuring: false });

  it('warns under 3 dB, and calls no unknown margin good', () => {
    expect([3, 2, 0, -1, null].map((db) => on(db).tone)).toEqual(['good', 'warn', 'warn', 'bad', 'info']);
  });

  it('does not call a box unmeasured while it is cancelling', () => {
    expect(on(null).title).toBe('Not measured yet');
    expect(on(null, { state: 'cancelling' })).toMatchObject({ tone: 'info', title: 'Cancelling' });
  });

  it('never says all is well while the sound is held down, off or unprotected', () => {
    const troubles = [{ mute: true }, { bypass: true }, { trueBypass: true }, { guardReductionDb: 6 }, { heldDb: 6 }];
    for (const trouble of troubles) expect(on(20, trouble).tone).not.toBe('good');
    expect(verdictOn({ marginDb: 20, status: null, settings: {}, measuring: false }).title).toBe('No sound');
  });
});
