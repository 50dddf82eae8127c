import { DECODERS, silenceNonFinite } from './decode.ts';
import { BYTES_PER_SAMPLE, frameBytes, type Samples, WavError, type WavFormat } from './format.ts';
import { parseHeader, type WavHeader } from './header.ts';
import { type ByteSource, isStandardInput, memorySource, openSource } from './source.ts';

const BLOCK_SAMPLES = 1 << 17;

/** Streams any WAV file, in memory that does not depend on its length. */
export class WavReader {
  /** What messages call it. */
  readonly name: string;
  readonly format: WavFormat;
  /** How many frames there are to read. Null for a pipe that does not say; a pipe that does may still end early. */
  readonly frames: number | null;
  readonly isPipe: boolean;
  framesRead = 0;
  private readonly source: ByteSource;
  private readonly header: WavHeader;
  private readonly headerWarnings: string[];
  private bytes = new Uint8Array(0);
  /** Bytes of audio that are really there, once that is known. */
  private foundBytes: number | null;
  private nonFinite = 0;

  private constructor(source: ByteSource, name: string, header: WavHeader, warnings: string[]) {
    this.source = source;
    this.name = name;
    this.header = header;
    this.isPipe = source.size === null;
    this.format = header.format;
    this.headerWarnings = warnings;
    const { dataStart, dataBytes } = header;
    this.foundBytes = source.size === null ? null : Math.min(source.size - dataStart, dataBytes ?? Infinity);
    const expectedBytes = this.foundBytes ?? dataBytes;
    this.frames = expectedBytes === null ? null : Math.floor(expectedBytes / frameBytes(this.format));
  }

  /** Opens a path (`-` is standard input), bytes or a source. Throws `WavError` for content that cannot be read. */
  static async open(from: string | Uint8Array | ByteSource, name: string = nameOf(from)): Promise<WavReader> {
    const source =
      typeof from === 'string' ? await openSource(from, name) : from instanceof Uint8Array ? memorySource(from) : from;
    const warnings: string[] = [];
    try {
      return new WavReader(source, name, await parseHeader(source, warnings), warnings);
    } catch (error) {
      await source.close();
      throw error instanceof WavError ? new WavError(`${name}: ${error.message}`) : error;
    }
  }

  /** Fills one array for each channel, all of one length. Gives the frames read: fewer only at the end. */
  async read(channels: Samples[]): Promise<number> {
    const { encoding } = this.format;
    const step = frameBytes(this.format);
    const offset = this.framesRead * step;
    const left = (this.foundBytes ?? this.header.dataBytes ?? Infinity) - offset;
    const wanted = Math.min(channels[0].length * step, left);
    if (this.foundBytes !== null && wanted < step) return 0;
    if (this.bytes.length < wanted) this.bytes = new Uint8Array(wanted);
    const got = await this.source.read(this.bytes.subarray(0, wanted), this.header.dataStart + offset);
    if (got < channels[0].length * step) this.foundBytes = offset + got;
    const frames = Math.floor(got / step);
    const view = new DataView(this.bytes.buffer);
    for (const [index, channel] of channels.entries()) {
      const into = channel.subarray(0, frames);
      DECODERS[encoding](view, index * BYTES_PER_SAMPLE[encoding], step, into, this.header.littleEndian);
      if (encoding.startsWith('float')) this.nonFinite += silenceNonFinite(into);
    }
    this.framesRead += frames;
    return frames;
  }

  /** The rest of the file, one array for each channel. Each block is overwritten by the next. */
  async *blocks(frames: number = blockFramesFor(this.format)): AsyncGenerator<Float32Array[]> {
    const channels = Array.from({ length: this.format.channels }, () => new Float32Array(frames));
    for (let count = await this.read(channels); count > 0; count = await this.read(channels)) {
      yield channels.map((channel) => channel.subarray(0, count));
    }
  }

  /** What the user should be told, each line with the file's name. Complete once the end has been read. */
  get warnings(): string[] {
    const warnings = [...this.headerWarnings];
    const step = frameBytes(this.format);
    const { dataBytes } = this.header;
    const found = this.foundBytes ?? dataBytes ?? 0;
    if (dataBytes !== null && found < dataBytes) {
      const promised = `its header promises ${Math.floor(dataBytes / step)} frames`;
      warnings.push(`the file is cut short (truncated): ${promised}, and ${Math.floor(found / step)} are there`);
    } else if (found % step !== 0) {
      warnings.push('the last frame is cut short, and is left out');
    }
    if (this.nonFinite > 0) warnings.push(`${this.nonFinite} sample(s) are NaN or infinite, and are read as silence`);
    return warnings.map((warning) => `${this.name}: ${warning}`);
  }

  close(): Promise<void> {
    return this.source.close();
  }
}

/** A block length that keeps memory small whatever the number of channels. */
export const blockFramesFor = ({ channels }: WavFormat): number => Math.ceil(BLOCK_SAMPLES / channels);

function nameOf(from: string | Uint8Array | ByteSource): string {
  if (typeof from !== 'string') return 'the file';
  return isStandardInput(from) ? 'standard input' : from;
}

/** Opens a file for the time that `use` takes. */
export async function withWav<Result>(
  from: string | Uint8Array,
  use: (reader: WavReader) => Promise<Result>,
  name?: string,
): Promise<Result> {
  const reader = await WavReader.open(from, name);
  try {
    return await use(reader);
  } finally {
    await reader.close();
  }
}
