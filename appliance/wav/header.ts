import { frameBytes, LARGEST_CHUNK, WavError, type WavFormat } from './format.ts';
import { damaged, EXTENSIBLE_BYTES, parseFormatChunk } from './format-chunk.ts';
import { whyNotWav } from './other-formats.ts';
import type { ByteSource } from './source.ts';

export interface WavHeader {
  format: WavFormat;
  littleEndian: boolean;
  dataStart: number;
  /** Null where the writer did not know: the audio then runs to the end. */
  dataBytes: number | null;
}

interface Chunk {
  id: string;
  start: number;
  size: number;
}

const MOST_CHUNKS = 1000;
const CHUNK_ID = /^[\w ][ -~]{3}/;

const latin1 = (view: DataView): string =>
  Buffer.from(view.buffer, view.byteOffset, view.byteLength).toString('latin1');

/** What ffmpeg, sox and arecord put in place of a length when they write to a pipe. */
const meansUnknown = (size: number, format: WavFormat): boolean =>
  [LARGEST_CHUNK, 0x7fff_ffff, 0x8000_0000, 0x7fff_f000 - (0x7fff_f000 % frameBytes(format))].includes(size);

class HeaderParser {
  private readonly source: ByteSource;
  private readonly warnings: string[];
  private littleEndian = true;
  private riffEnd = 0;

  constructor(source: ByteSource, warnings: string[]) {
    this.source = source;
    this.warnings = warnings;
  }

  async parse(): Promise<WavHeader> {
    const isLong = await this.readPreamble();
    let format: WavFormat | undefined;
    let data: Chunk | undefined;
    let longDataBytes: number | undefined;
    let position = 12;
    for (let count = 0; !(format && data); count++) {
      if (count === MOST_CHUNKS) throw damaged(`more than ${MOST_CHUNKS} chunks come before the audio`);
      const chunk = await this.chunkAt(position);
      const missing = format ? 'data' : 'fmt';
      if (!chunk) throw new WavError(`the file has no ${missing} chunk: it is cut short, or its header is damaged`);
      if (chunk.id === 'data') {
        if (isLong && longDataBytes === undefined) throw damaged('an RF64 file needs a ds64 chunk, and this has none');
        if (!format && this.source.size === null)
          throw new WavError('its audio comes before its fmt chunk: save it as a file first');
        if (chunk.size === LARGEST_CHUNK) chunk.size = longDataBytes ?? chunk.size;
        data = chunk;
      } else if (chunk.start + chunk.size > (this.source.size ?? Infinity)) {
        const claim = `its ${JSON.stringify(chunk.id)} chunk claims ${chunk.size} bytes, more than the file holds`;
        throw new WavError(`the file is cut short, or its header is damaged: ${claim}`);
      } else if (chunk.id === 'fmt ') {
        const body = await this.bytesAt(chunk.start, Math.min(chunk.size, EXTENSIBLE_BYTES));
        format = parseFormatChunk(body, this.littleEndian, this.warnings);
      } else if (chunk.id === 'ds64' && isLong) {
        const body = await this.bytesAt(chunk.start, Math.min(chunk.size, 16));
        if (body.byteLength < 16) throw damaged('its ds64 chunk is too short');
        this.riffEnd = 8 + Number(body.getBigUint64(0, true));
        longDataBytes = body.getBigInt64(8, true) < 0n ? LARGEST_CHUNK : Number(body.getBigInt64(8, true));
      }
      if (!(format && data)) position = await this.endOf(chunk);
    }
    const dataBytes = await this.lengthOf(data, format);
    return { format, littleEndian: this.littleEndian, dataStart: data.start, dataBytes };
  }

  /** Gives whether the sizes stand in a ds64 chunk. */
  private async readPreamble(): Promise<boolean> {
    const view = await this.bytesAt(0, 12);
    const kind = /^(RIFF|RIFX|RF64|BW64)....WAVE/s.exec(latin1(view))?.[1];
    if (!kind) throw new WavError(whyNotWav(latin1(view)));
    this.littleEndian = kind !== 'RIFX';
    this.riffEnd = 8 + view.getUint32(4, this.littleEndian);
    return kind.endsWith('64');
  }

  private async bytesAt(position: number, count: number): Promise<DataView> {
    const bytes = new Uint8Array(count);
    return new DataView(bytes.buffer, 0, await this.source.read(bytes, position));
  }

  private async chunkAt(position: number): Promise<Chunk | undefined> {
    const view = await this.bytesAt(position, 8);
    if (view.byteLength < 8) return undefined;
    return { id: latin1(view).slice(0, 4), start: position + 8, size: view.getUint32(4, this.littleEndian) };
  }

  /** An odd chunk is followed by a pad byte, which some writers leave out. */
  private async endOf({ start, size }: Chunk): Promise<number> {
    const end = start + size;
    if (size % 2 === 0) return end;
    const next = latin1(await this.bytesAt(end, 4));
    return /^(fmt |data|fact|LIST|JUNK|bext|cue |id3 )/.test(next) ? end : end + 1;
  }

  private async lengthOf(data: Chunk, format: WavFormat): Promise<number | null> {
    const { size: fileBytes } = this.source;
    const available = (fileBytes ?? Infinity) - data.start;
    if (data.size === 0 && available > 0) {
      const next = await this.chunkAt(data.start);
      const isEmpty =
        !next || (CHUNK_ID.test(next.id) && next.start + next.size <= Math.min(this.riffEnd, fileBytes ?? Infinity));
      if (isEmpty) return 0;
      if (fileBytes !== null)
        this.warnings.push('the header gives no length, so the audio is read to the end of the file');
      return null;
    }
    if (fileBytes === null) return meansUnknown(data.size, format) ? null : data.size;
    const surplus = available - data.size;
    if (surplus < 0) return meansUnknown(data.size, format) ? null : data.size;
    if (surplus < 8) return data.size;
    const next = await this.chunkAt(await this.endOf(data));
    if (!next || (CHUNK_ID.test(next.id) && next.size <= surplus) || /^(ID3|TAG)/.test(next.id)) return data.size;
    if (meansUnknown(data.size, format)) return null;
    if (surplus >= 2 ** 32) {
      this.warnings.push(
        'the header cannot state a length past 4 GB, so the length is taken from the size of the file',
      );
      return data.size + surplus - (surplus % 2 ** 32);
    }
    this.warnings.push(`the header gives ${data.size} bytes of audio: ${surplus} more bytes follow, and are not read`);
    return data.size;
  }
}

/** Finds the format and the audio. What is odd but harmless is added to `warnings`. */
export const parseHeader = (source: ByteSource, warnings: string[]): Promise<WavHeader> =>
  new HeaderParser(source, warnings).parse();
