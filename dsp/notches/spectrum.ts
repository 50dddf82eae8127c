import { Arena } from '../kernels/arena.ts';
import { wasmBytes } from '../kernels/generated/howl.ts';
import type { FftKernel } from '../kernels/simd-fft.ts';

interface HowlKernel extends FftKernel {
  multiply(a: number, b: number, product: number, count: number): void;
  addPower(re: number, im: number, power: number, count: number): void;
  decimate(samples: number, taps: number, tapCount: number, stride: number, out: number, outputs: number): void;
  addRoughLog(power: number, sums: number, count: number): void;
  findPeaks(power: number, from: number, to: number, limits: number, found: number): number;
}

export type HowlArena = Arena<HowlKernel>;

const ARENA_BYTES = 2 ** 19;
let compiled: WebAssembly.Module | undefined;

export function createHowlArena(): HowlArena {
  compiled ??= new WebAssembly.Module(wasmBytes);
  return new Arena<HowlKernel>(compiled, ARENA_BYTES);
}

/** The power spectrum of the latest samples of up to two lanes, under a Hann window. A sine reads as its mean square. */
export class Spectrum {
  readonly size: number;
  readonly binHz: number;
  readonly power: Float32Array;
  /** After `findPeaks`, their bins. */
  readonly peaks: Float32Array;
  /** For `findPeaks`: the least power, and the least ratio to the bins beside. */
  readonly limits: Float32Array;
  /** For each lane, a ring of `size` samples. */
  readonly rings: Float32Array[];
  /** Pointers, since reading `byteOffset` is slow. */
  readonly ringAt: number[];
  readonly powerAt: number;
  private readonly kernel: HowlKernel;
  private readonly plan: number;
  private readonly window: number;
  private readonly frame: number;
  private readonly re: number;
  private readonly im: number;

  constructor(arena: HowlArena, size: number, rateHz: number) {
    this.size = size;
    this.binHz = rateHz / size;
    this.kernel = arena.kernel;
    this.plan = arena.floats(this.kernel.fftPlanBytes(size) / 4).byteOffset;
    this.kernel.planFft(this.plan, size);
    const window = arena.floats(size);
    for (let i = 0; i < size; i++) window[i] = (Math.SQRT2 * (1 - Math.cos((2 * Math.PI * i) / size))) / size;
    this.window = window.byteOffset;
    this.rings = [arena.floats(size), arena.floats(size)];
    this.ringAt = this.rings.map((ring) => ring.byteOffset);
    this.frame = arena.floats(size).byteOffset;
    this.re = arena.floats(size / 2 + 1).byteOffset;
    this.im = arena.floats(size / 2 + 1).byteOffset;
    this.power = arena.floats(size / 2);
    this.powerAt = this.power.byteOffset;
    this.peaks = arena.floats(size / 4);
    this.limits = arena.floats(2);
  }

  /** The first lane replaces the spectrum, and the second adds to it. `oldest` is a multiple of four. */
  analyse(lane: number, oldest: number): void {
    const { kernel, size, frame, window } = this;
    const wrap = size - oldest;
    kernel.multiply(this.ringAt[lane] + 4 * oldest, window, frame, wrap);
    kernel.multiply(this.ringAt[lane], window + 4 * wrap, frame + 4 * wrap, oldest);
    kernel.forwardFft(this.plan, frame, this.re, this.im);
    if (lane === 0) this.power.fill(0);
    kernel.addPower(this.re, this.im, this.powerAt, size / 2);
  }

  findPeaks(fromBin: number, toBin: number): number {
    return this.kernel.findPeaks(this.powerAt, fromBin, toBin, this.limits.byteOffset, this.peaks.byteOffset);
  }
}
