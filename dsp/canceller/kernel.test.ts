// Each SIMD loop beside a plain version of its formula, on seeded random tables.
import { beforeEach, describe, expect, it } from 'vitest';
import { Random } from '../math/random.ts';
import { BINS, INFORMATION, POWER, REVIEWED, ROW, TREND, VARIANCE, WINDOWED } from './layout.ts';
import { Workbench } from './workbench.ts';

const bench = new Workbench();
const { heap, kernel, factors, sums, radians } = bench;
const [a, b, c, d, e] = Array.from({ length: 5 }, () => bench.reserve(9 * ROW));
const bins = Array.from({ length: BINS }, (_, k) => k);
let old: Float32Array;

const complex = (at) => [old[at], old[at + ROW]];
const times = ([p, q], [r, s]) => [p * r - q * s, p * s + q * r];
const conjugate = ([re, im]) => [re, -im];
const power = ([re, im]) => re * re + im * im;
const sum = (term) => bins.reduce((total, k) => total + term(k), 0);
const call = (name, places, ...counts) => kernel[name](...places.map((place) => 4 * place), ...counts);

function expectRow(place, formula, { from = 0, to = BINS, tolerance = 1e-5 } = {}) {
  const errors = bins.slice(from, to).map((k) => Math.abs(heap[place + k] - formula(k)) / (1 + Math.abs(formula(k))));
  expect(Math.max(...errors)).toBeLessThan(tolerance);
}
const expectSpectrum = (place, formula, options) => {
  for (const part of [0, 1]) expectRow(place + part * ROW, (k) => formula(k)[part], options);
};
const expectSums = (...values) => expectRow(sums, (i) => values[i], { to: values.length, tolerance: 1e-3 });
const INNER = { from: 4, to: BINS - 4 };

describe.each([1, 2, 3])('seed %d', (seed) => {
  beforeEach(() => {
    const random = new Random(seed);
    // The first two rows of a table are a spectrum. The rest may be a power, so they stay positive.
    for (const table of [a, b, c, d, e]) {
      for (let i = 0; i < 9 * ROW; i++)
        heap[table + i] = i < 2 * ROW ? 2 * random.uniform() - 1 : 0.1 + random.uniform();
    }
    for (let i = 0; i < 8; i++) heap[factors + i] = 0.2 + random.uniform();
    old = heap.slice(0, e + 9 * ROW);
  });

  const learned = (k) =>
    times(conjugate(complex(b + WINDOWED + k)), complex(c + k)).map(
      (step, part) => old[a + part * ROW + k] + old[a + VARIANCE + k] * step,
    );
  function expectLearned() {
    expectSpectrum(a, learned);
    expectRow(a + INFORMATION, (k) => old[a + INFORMATION + k] + old[b + POWER + k] * old[c + 2 * ROW + k]);
  }
  function expectPredicted(response) {
    expectSpectrum(e, (k) =>
      times(response(k), complex(d + k)).map((product, part) => old[e + part * ROW + k] + product),
    );
    expectRow(e + 2 * ROW, (k) => old[e + 2 * ROW + k] + old[a + VARIANCE + k] * old[d + POWER + k]);
  }

  it('learn', () => {
    call('learn', [a, b, c]);
    expectLearned();
  });

  it('predict', () => {
    call('predict', [a, d, e]);
    expectPredicted((k) => complex(a + k));
  });

  it('learnAndPredict', () => {
    call('learnAndPredict', [a, b, c, d, e]);
    expectLearned();
    expectPredicted(learned);
  });

  it('convolve', () => {
    call('convolve', [a, b + 200, c], 100, 128);
    expectRow(a, (n) => sum((j) => (j < 100 ? old[c + j] * old[b + 200 + n - j] : 0)), { to: 128 });
  });

  it('interpolate and slide read a tone between its samples', () => {
    for (let i = 0; i < 2 * ROW; i++) heap[b + i] = Math.sin(seed * 0.6 * i);
    bench.line.set([40.37, 1.003]);
    bench.interpolate(a, b, BINS);
    bench.slide(c, b, BINS);
    expectRow(a, (n) => Math.sin(seed * 0.6 * (40.37 + 1.003 * n)), { tolerance: 1e-3 });
    expectRow(c, (n) => Math.sin(seed * 0.6 * (40.37 + n)), { tolerance: 1e-3 });
  });

  it('multiply, addScaled, addClipped, power, differentiate and weightedDot', () => {
    const [first, second, third] = old.subarray(factors);
    call('multiply', [c, a, b], BINS);
    call('addScaled', [c + ROW, a, factors], BINS);
    call('addClipped', [c + 2 * ROW, a, factors], BINS);
    call('power', [c + 3 * ROW, a]);
    call('differentiate', [d, a, radians]);
    call('weightedDot', [sums, a, b, e]);
    expectRow(c, (k) => old[a + k] * old[b + k]);
    expectRow(c + ROW, (k) => old[c + ROW + k] + first * old[a + k]);
    expectRow(
      c + 2 * ROW,
      (k) => first * old[c + 2 * ROW + k] + Math.max(-third, Math.min(third, second * old[a + k])),
    );
    expectRow(c + 3 * ROW, (k) => power(complex(a + k)));
    expectSpectrum(d, (k) => times(complex(a + k), [0, (-2 * Math.PI * k) / 1024]));
    expectSums(sum((k) => old[e + k] * times(conjugate(complex(a + k)), complex(b + k))[0]));
  });

  it('correlate and makeLesson', () => {
    call('correlate', [c, a, b, e, factors], BINS);
    call('makeLesson', [d, a, e, factors]);
    expectSpectrum(c, (k) => {
      const cross = times(conjugate(complex(a + k)), complex(b + k));
      return cross.map(
        (value, part) => old[factors] * old[c + part * ROW + k] + (old[e + k] * value) / Math.sqrt(power(cross)),
      );
    });
    expectSpectrum(d, (k) => times(complex(a + k), [old[factors] * old[e + k], 0]));
    expectRow(d + 2 * ROW, (k) => old[factors] ** 2 * old[e + k]);
  });

  it('weighError', () => {
    const levels = a + 2 * ROW;
    call('weighError', [levels, b, c + 2 * ROW, factors]);
    const smooth = (k) => (old[levels + k] + power(complex(b + k))) / 2;
    const noise = (k) => Math.max(smooth(k), (smooth(k - 1) + 2 * smooth(k) + smooth(k + 1)) / 4);
    const news = (k) => old[c + 2 * ROW + k] * Math.max(old[c + 2 * ROW + k], old[factors + 1]);
    const residue = (k) => 1.5 * old[levels + 2 * ROW + k];
    expectRow(levels + 3 * ROW, (k) => 1 / (noise(k) / (old[factors] * news(k)) + residue(k)), INNER);
    expectRow(levels + 4 * ROW, (k) => news(k) / (noise(k) + residue(k)), INNER);
  });

  it('dampingLog and exponentiate', () => {
    const three = (at) => old[at - 1] + old[at] + old[at + 1];
    heap[factors] = 0.05;
    call('dampingLog', [c, a + 2 * ROW, b + 2 * ROW, factors]);
    call('exponentiate', [d]);
    const gain = (k) => Math.max(0.05 / old[b + 2 * ROW + k], 1 - three(a + 4 * ROW + k) / three(a + 3 * ROW + k));
    expectRow(c, (k) => Math.log(Math.min(1, gain(k))) / 2, { ...INNER, tolerance: 0.01 });
    const wave = (k) => [Math.cos(old[d + ROW + k]), Math.sin(old[d + ROW + k])];
    expectSpectrum(d, (k) => times([Math.exp(old[d + k]), 0], wave(k)), { tolerance: 1e-3 });
  });

  it('novelty falls for a steady tone alone, and comb shows the ripple', () => {
    const random = new Random(seed);
    bench.clear(a, 9 * ROW);
    for (let block = 0; block < 20; block++) {
      for (let i = 0; i < 2 * ROW; i++) heap[c + i] = random.uniform() - 0.5;
      [heap[c + 50], heap[c + ROW + 50]] = [Math.cos(2 * block), Math.sin(2 * block)];
      call('novelty', [a, c]);
    }
    expect(heap[a + 50]).toBeCloseTo(0.01);
    expect(sum((k) => heap[a + k]) / BINS).toBeGreaterThan(0.85);
    call('comb', [d, b, e], BINS);
    const around = (k) => sum((j) => (j < 9 ? power(complex(b + k + j - 4)) : 0)) / 9;
    expectRow(d, (k) => power(complex(b + k)) / around(k) - 1, INNER);
  });

  const asked = (k) => [0, ROW].map((row) => (old[a + row + k] - old[a + REVIEWED + row + k]) / old[a + VARIANCE + k]);

  it('envelop and weighTrend', () => {
    call('envelop', [c, a, b + 2 * ROW, factors]);
    const smooth = (k) => [1, 2, 3, 2, 1].reduce((all, share, j) => all + share * power(complex(a + k + j - 2)), 0) / 9;
    expectRow(c + ROW, (k) => smooth(k) + old[factors] * old[b + 2 * ROW + k] + old[factors + 1], INNER);
    call('weighTrend', [sums, a, d + 2 * ROW], BINS);
    const weight = (k) => old[d + 2 * ROW + k];
    expectSums(
      sum((k) => weight(k) * times(conjugate(asked(k)), complex(a + TREND + k))[0]),
      sum((k) => weight(k) ** 2 * power(asked(k)) * power(complex(a + TREND + k))),
      sum((k) => weight(k) ** 2 * old[a + INFORMATION + k] * old[a + TREND + 2 * ROW + k]),
    );
    expectSpectrum(a + TREND, (k) => asked(k).map((value, part) => 0.7 * old[a + TREND + part * ROW + k] + value));
  });

  it('weighMatch', () => {
    call('weighMatch', [sums, c, a, radians], BINS);
    const cross = (k) => times(conjugate(complex(a + REVIEWED + k)), asked(k));
    const perfect = (k) => old[a + INFORMATION + k] * power(complex(a + REVIEWED + k));
    expectSpectrum(c, (k) => [cross(k)[0] + perfect(k), cross(k)[1]]);
    expectSums(
      sum((k) => cross(k)[0]),
      sum(perfect),
      sum((k) => -old[radians + k] * cross(k)[1]),
      sum((k) => old[radians + k] ** 2 * perfect(k)),
      sum((k) => old[a + INFORMATION + k] * old[a + VARIANCE + k]),
    );
  });

  it('age and settle', () => {
    const [kept, lost, added, most, envelopes] = old.subarray(factors);
    const sizes = b + 2 * ROW;
    const variance = (k) => {
      const least = 1 / (1 / old[a + VARIANCE + k] + old[a + INFORMATION + k]) + lost * old[sizes + k];
      const envelope = old[sizes + ROW + k];
      return Math.min(most, least + added * envelope, Math.max(least, envelopes * envelope));
    };
    call('age', [a, sizes, factors], BINS);
    call('settle', [c, a, factors]);
    expectSpectrum(a + REVIEWED, (k) => times(complex(a + k), [kept, 0]));
    expectRow(a + INFORMATION, () => 0);
    expectRow(c, (k) => old[c + k] + kept ** 2 * power(complex(a + k)));
    expectRow(c + ROW, (k) => old[c + ROW + k] + variance(k) + kept ** 3 * power(complex(a + k)));
  });
});
