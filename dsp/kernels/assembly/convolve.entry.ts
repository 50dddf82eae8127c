import { at, plus, productDifference, productSum, put } from './vector';

export { fftPlanBytes, forwardFft, inverseFft, planFft } from './fft';

/** Small enough for the sum to stay in the first-level cache while every partition is added to it. */
const TILE: usize = 4096;

/**
 * Sums the products of a response's partitions with the input's past spectra. Each spectrum is `half` bytes of real
 * parts and as many of imaginary ones. The past is a ring, which is walked backwards from `newest`.
 */
export function sumProducts(sum: usize, response: usize, past: usize, newest: i32, count: i32, half: usize): void {
  for (let from: usize = 0; from < half; from += TILE) {
    const to = min(from + TILE, half);
    memory.fill(sum + from, 0, to - from);
    memory.fill(sum + half + from, 0, to - from);
    for (let partition = 0; partition < count; partition++) {
      const h = response + 2 * half * partition;
      const x = past + 2 * half * ((newest - partition + count) % count);
      for (let i = from; i < to; i += 16) {
        const hRe = at(h + i);
        const hIm = at(h + half + i);
        const xRe = at(x + i);
        const xIm = at(x + half + i);
        put(sum + i, plus(at(sum + i), productDifference(hRe, xRe, hIm, xIm)));
        put(sum + half + i, plus(at(sum + half + i), productSum(hRe, xIm, hIm, xRe)));
      }
    }
  }
}
