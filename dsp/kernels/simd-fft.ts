import { Arena } from './arena.ts';
import { wasmBytes } from './generated/fft.ts';

export interface FftKernel {
  fftPlanBytes(size: number): number;
  planFft(plan: number, size: number): void;
  forwardFft(plan: number, samples: number, re: number, im: number): void;
  inverseFft(plan: number, re: number, im: number, samples: number): void;
}

const SMALLEST_SIZE = 32;
const LARGEST_SIZE = 2 ** 22;
/** Plan, samples and spectrum together. */
const BYTES_PER_POINT = 22;
let compiled: WebAssembly.Module | undefined;

/** Single-precision real FFT. Once made it never allocates, so the audio thread may use it. */
export class SimdFft {
  readonly size: number;
  readonly samples: Float32Array;
  /** Bins 0 to size / 2. */
  readonly re: Float32Array;
  readonly im: Float32Array;
  private readonly kernel: FftKernel;
  private readonly plan: number;

  constructor(size: number) {
    if (!Number.isInteger(Math.log2(size)) || size < SMALLEST_SIZE || size > LARGEST_SIZE) {
      throw new RangeError(
        `an FFT's size must be a power of two from ${SMALLEST_SIZE} to ${LARGEST_SIZE}, not ${size}`,
      );
    }
    compiled ??= new WebAssembly.Module(wasmBytes);
    const arena = new Arena<FftKernel>(compiled, BYTES_PER_POINT * size);
    this.size = size;
    this.kernel = arena.kernel;
    this.plan = arena.floats(this.kernel.fftPlanBytes(size) / 4).byteOffset;
    this.samples = arena.floats(size);
    this.re = arena.floats(size / 2 + 1);
    this.im = arena.floats(size / 2 + 1);
    this.kernel.planFft(this.plan, size);
  }

  /** From `samples`, which stay as they are, to `re` and `im`. Unscaled. */
  forward(): void {
    this.kernel.forwardFft(this.plan, this.samples.byteOffset, this.re.byteOffset, this.im.byteOffset);
  }

  /** Undoes `forward`. */
  inverse(): void {
    this.im[0] = this.im[this.size / 2] = 0;
    this.kernel.inverseFft(this.plan, this.re.byteOffset, this.im.byteOffset, this.samples.byteOffset);
  }
}
