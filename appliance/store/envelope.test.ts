import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { NewerVersionError, seal, unseal } from './envelope.ts';
import { nestsDeeperThan } from './nesting.ts';

const FORMAT = { name: 'test', version: 2, read: (data) => data };
const sealed = (value) => Buffer.concat(seal(FORMAT, value));
const byHand = (head) => Buffer.from(JSON.stringify({ format: 'ringout/test', version: 2, data: {}, ...head }));
const SEEDED = { seed: 11, numRuns: 150 };

describe('the envelope', () => {
  it('gives back text, numbers, bytes and samples, also from views into a larger buffer', () => {
    const parts = {
      text: fc.string({ unit: 'binary' }),
      bytes: fc.uint8Array(),
      samples: fc.float32Array({ noNaN: true }),
    };
    fc.assert(
      fc.property(fc.array(fc.record(parts, { noNullPrototype: true })), (items) => {
        const value = items.map((item) => ({ ...item, samples: item.samples.subarray(1), count: 1e-7 }));
        expect(unseal(FORMAT, new Uint8Array(sealed(value)))).toEqual(value);
      }),
      SEEDED,
    );
  });

  it('never gives other data for a flipped bit or a missing end', () => {
    const value = { gainDb: -12.5, samples: Float32Array.of(0.25, -1) };
    const whole = sealed(value);
    const flipped = (bit) => whole.map((byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte));
    const outcomes = new Set();
    for (let bit = 0; bit < 8 * whole.length; bit++) {
      for (const bytes of [flipped(bit), whole.subarray(0, bit >> 3)]) {
        try {
          outcomes.add(JSON.stringify(unseal(FORMAT, bytes)));
        } catch {
          outcomes.add('refused');
        }
      }
    }
    expect(outcomes).toEqual(new Set(['refused', JSON.stringify(value)]));
  });

  it('takes a file that was edited by hand, once its checksum is gone', () => {
    expect(unseal(FORMAT, Buffer.concat([Buffer.from('\uFEFF'), byHand({ data: [1] })]))).toEqual([1]);
  });

  it('hands an old version to its migration', () => {
    expect(unseal({ ...FORMAT, read: (data, version) => ({ data, version }) }, byHand({ version: 1 })).version).toBe(1);
  });

  it('tells a newer file from a damaged one', () => {
    const strict = { ...FORMAT, read: () => JSON.parse('') };
    expect(() => unseal(FORMAT, byHand({ version: 3 }))).toThrow(NewerVersionError);
    expect(() => unseal(strict, byHand({ release: '100.0.0' }))).toThrow(NewerVersionError);
    expect(() => unseal(strict, byHand({ release: '0.0.10' }))).toThrow(SyntaxError);
  });

  it('does not let a small file unfold into a large one', () => {
    const twice = byHand({ data: [{ $float32: [0, 4] }, { $float32: [0, 4] }] });
    expect(() => unseal(FORMAT, Buffer.concat([twice, Buffer.alloc(5)]))).toThrow('cut short');
  });
});

it('nesting is counted as a parser would, whatever the strings hold', () => {
  const depthOf = (value) =>
    typeof value === 'object' && value ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0;
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: fc.constantFrom(...'[]{}"\\a') }), (value) => {
      const [json, depth] = [JSON.stringify(value), depthOf(value)];
      expect([nestsDeeperThan(json, depth - 1), nestsDeeperThan(json, depth)]).toEqual([true, false]);
    }),
    SEEDED,
  );
});
