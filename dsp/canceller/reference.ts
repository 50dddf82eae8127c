import { QUANTUM } from '../stage.ts';
import { BLOCK, FRAME, FRAME_FLOATS, MOST_PARTITIONS, POWER, WINDOWED } from './layout.ts';
import type { Workbench } from './workbench.ts';

/** How far back the samples themselves are kept. */
const HISTORY = 16384;
/** The oldest lesson is two blocks behind the newest prediction. */
const FRAMES = MOST_PARTITIONS + 3;
/** A windowed frame ends this early, so that the lags it shows best are the middle of a partition. */
const WINDOW_LEAD = BLOCK / 2;

/** What one output has sent: the latest samples, and a frame of spectra for each block. */
export class Reference {
  /** The place just after the newest sample. The `HISTORY` samples before it lie in one piece. */
  end: number;
  private readonly bench: Workbench;
  private readonly ring: number;
  private readonly frames: number;
  /** The block that the microphone is in. */
  private current = 0;

  constructor(bench: Workbench) {
    this.bench = bench;
    this.ring = bench.reserve(2 * HISTORY);
    this.frames = bench.reserve(FRAMES * FRAME_FLOATS);
    this.end = this.ring + HISTORY;
  }

  /** Touches its memory, so that the audio thread never waits for a page. */
  claim(): void {
    this.bench.clear(this.frames, FRAMES * FRAME_FLOATS);
  }

  frame(blocksAgo: number): number {
    return this.frames + ((this.current - blocksAgo + FRAMES) % FRAMES) * FRAME_FLOATS;
  }

  /** Afterwards the newest frame's plain spectrum ends with this quantum. It stays as it is in the last phase. */
  push(sent: Float32Array, phase: number): void {
    const { bench } = this;
    if (this.end === this.ring + 2 * HISTORY) this.end -= HISTORY;
    bench.heap.set(sent, this.end);
    bench.copy(this.end - HISTORY, this.end, QUANTUM);
    this.end += QUANTUM;
    if (phase === 0) this.startBlock();
    bench.forward(this.frame(phase === 3 ? -1 : 0), this.end - FRAME);
  }

  private startBlock(): void {
    const { bench } = this;
    const { kernel, samples, window } = bench;
    this.current = (this.current + 1) % FRAMES;
    const frame = this.frame(0);
    // Turning the frame round by its lead puts its phases in step with the plain spectrum's.
    const start = this.end - FRAME;
    kernel.multiply(4 * samples, 4 * (start + WINDOW_LEAD), 4 * (window + WINDOW_LEAD), FRAME - WINDOW_LEAD);
    kernel.multiply(4 * (samples + FRAME - WINDOW_LEAD), 4 * start, 4 * window, WINDOW_LEAD);
    bench.forward(frame + WINDOWED, samples);
    kernel.power(4 * (frame + POWER), 4 * (frame + WINDOWED));
  }
}
