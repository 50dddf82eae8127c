import { SimdFft } from '../kernels/simd-fft.ts';
import { QUANTUM } from '../stage.ts';

/** Short blocks for the head of a response, so that it is prompt, and long ones for the tail, so that it is cheap. */
const BLOCKS = [QUANTUM, 1024, 8192];
export const RING_LENGTH = 32768;
const MASK = RING_LENGTH - 1;

interface Spectrum {
  re: Float32Array;
  im: Float32Array;
}

/** A response, and the ring that its sound is added to. */
export interface Arrival {
  response: Float32Array;
  ring: Float32Array;
}

/** Overlap-save convolution with the taps from `firstTap` up to `endTap`, in blocks of one size. */
class Tier {
  private readonly block: number;
  private readonly firstTap: number;
  private readonly endTap: number;
  private readonly fft: SimdFft;
  /** Newest first. */
  private readonly past: Spectrum[] = [];
  private filters: { partitions: Spectrum[]; ring: Float32Array }[] = [];

  constructor(block: number, firstTap: number, endTap: number) {
    this.block = block;
    this.firstTap = firstTap;
    this.endTap = endTap;
    this.fft = new SimdFft(2 * block);
  }

  load(arrivals: Arrival[]): void {
    const { block, fft, past } = this;
    this.filters = arrivals.map(({ response, ring }) => {
      const partitions: Spectrum[] = [];
      for (let at = this.firstTap; at < Math.min(this.endTap, response.length); at += block) {
        fft.samples.fill(0).set(response.subarray(at, at + block));
        fft.forward();
        partitions.push({ re: fft.re.slice(), im: fft.im.slice() });
      }
      while (past.length < partitions.length) {
        past.push({ re: new Float32Array(block + 1), im: new Float32Array(block + 1) });
      }
      return { partitions, ring };
    });
  }

  /** `now` is the ring position just after the newest sample of `played`. */
  run(played: Float32Array, now: number): void {
    const { block, fft, past } = this;
    const frame = fft.samples;
    if (now % block !== 0 || past.length === 0) return;
    for (let i = 0; i < 2 * block; i++) frame[i] = played[(now - 2 * block + i) & MASK];
    fft.forward();
    past.unshift(past.pop() as Spectrum);
    past[0].re.set(fft.re);
    past[0].im.set(fft.im);
    for (const { partitions, ring } of this.filters) {
      fft.re.fill(0);
      fft.im.fill(0);
      for (let p = 0; p < partitions.length; p++) addProduct(fft, partitions[p], past[p]);
      fft.inverse();
      const start = now - block + this.firstTap;
      for (let i = 0; i < block; i++) ring[(start + i) & MASK] += frame[block + i];
    }
  }
}

function addProduct({ re, im }: Spectrum, { re: aRe, im: aIm }: Spectrum, { re: bRe, im: bIm }: Spectrum): void {
  for (let k = 0; k < re.length; k++) {
    re[k] += aRe[k] * bRe[k] - aIm[k] * bIm[k];
    im[k] += aRe[k] * bIm[k] + aIm[k] * bRe[k];
  }
}

/** Carries one loudspeaker's sound to any number of rings. A new set of responses keeps the sound that is under way. */
export class Air {
  private readonly played = new Float32Array(RING_LENGTH);
  private readonly tiers = BLOCKS.map((block, i) => new Tier(block, i === 0 ? 0 : block, BLOCKS[i + 1] ?? Infinity));

  load(arrivals: Arrival[]): void {
    for (const tier of this.tiers) tier.load(arrivals);
  }

  /** Takes the quantum that starts at ring position `at`. The rings are then complete up to its end. */
  play(quantum: Float32Array, at: number): void {
    this.played.set(quantum, at);
    for (const tier of this.tiers) tier.run(this.played, at + QUANTUM);
  }
}
