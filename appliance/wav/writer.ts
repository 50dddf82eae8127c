import { buildHeader } from './build-header.ts';
import { ENCODERS } from './encode.ts';
import { BYTES_PER_SAMPLE, frameBytes, type Samples, type WavFormat, type WrittenEncoding } from './format.ts';
import { type Output, type OutputOptions, openOutput } from './output.ts';

export type WrittenFormat = WavFormat & { encoding: WrittenEncoding };

export interface WavWriter {
  /** Appends the first `frames` of one array for each channel. They may be reused as soon as it resolves. */
  write(channels: Samples[], frames?: number): Promise<void>;
}

export interface Written {
  frames: number;
  /** Samples past full scale, which a whole-number encoding cannot hold. */
  clippedSamples: number;
}

const BUFFER_BYTES = 1 << 20;

/** Fills one buffer while the other is on its way to the disk. */
class BufferedWriter implements WavWriter {
  private readonly output: Output;
  private readonly format: WrittenFormat;
  private readonly written: Written = { frames: 0, clippedSamples: 0 };
  private filling = new Uint8Array(BUFFER_BYTES);
  private leaving = new Uint8Array(BUFFER_BYTES);
  private filledBytes = 0;
  private pending: Promise<void> = Promise.resolve();

  constructor(output: Output, format: WrittenFormat) {
    this.output = output;
    this.format = format;
  }

  async write(channels: Samples[], frames: number = channels[0].length): Promise<void> {
    const { encoding } = this.format;
    const step = frameBytes(this.format);
    for (let done = 0; done < frames; ) {
      if (this.filledBytes + step > BUFFER_BYTES) await this.flush();
      const count = Math.min(frames - done, Math.floor((BUFFER_BYTES - this.filledBytes) / step));
      const view = new DataView(this.filling.buffer);
      for (let index = 0; index < this.format.channels; index++) {
        const at = this.filledBytes + index * BYTES_PER_SAMPLE[encoding];
        this.written.clippedSamples += ENCODERS[encoding](view, at, step, channels[index].subarray(done, done + count));
      }
      this.filledBytes += count * step;
      done += count;
    }
    this.written.frames += frames;
  }

  async finish(): Promise<Written> {
    await this.flush();
    await this.pending;
    if ((this.written.frames * frameBytes(this.format)) % 2 === 1) await this.output.append(new Uint8Array(1));
    await this.output.commit(buildHeader(this.format, this.written.frames));
    return this.written;
  }

  private async flush(): Promise<void> {
    await this.pending;
    [this.filling, this.leaving] = [this.leaving, this.filling];
    this.pending = this.output.append(this.leaving.subarray(0, this.filledBytes));
    // A failure is thrown by the next flush, and must not count as unhandled until then.
    this.pending.catch(() => {});
    this.filledBytes = 0;
  }
}

/**
 * Streams a WAV file, as RF64 once it passes 4 GB. It takes its name only after `fill` has resolved: a failure leaves
 * no half file, and an older file of that name as it was. `-` is standard output.
 */
export async function writeWav(
  path: string,
  options: WrittenFormat & OutputOptions,
  fill: (writer: WavWriter) => Promise<void>,
): Promise<Written> {
  const header = buildHeader(options, null);
  const output = await openOutput(path, options);
  try {
    await output.append(header);
    const writer = new BufferedWriter(output, options);
    await fill(writer);
    return await writer.finish();
  } catch (error) {
    await output.discard();
    throw error;
  }
}
