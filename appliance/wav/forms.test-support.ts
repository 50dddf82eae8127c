// Builds WAV files byte by byte. It shares no code with the reader or the writer.

export function number(value: number, bytes: number, bigEndian: boolean = false): Buffer {
  const wide = Buffer.alloc(8);
  wide.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)));
  return bigEndian ? wide.subarray(0, bytes).reverse() : wide.subarray(0, bytes);
}

export interface ChunkOptions {
  size?: number;
  bigEndian?: boolean;
  padded?: boolean;
}

export function chunk(id: string, body: Buffer, options: ChunkOptions = {}): Buffer {
  const { size = body.length, bigEndian = false, padded = true } = options;
  const pad = Buffer.alloc(padded ? body.length % 2 : 0);
  return Buffer.concat([Buffer.from(id, 'latin1'), number(size, 4, bigEndian), body, pad]);
}

export interface FormatFields {
  tag?: number;
  channels?: number;
  rate?: number;
  bits?: number;
  align?: number;
  extensible?: boolean;
  bigEndian?: boolean;
}

export function fmt(fields: FormatFields = {}): Buffer {
  const { tag = 1, channels = 1, rate = 8000, bits = 16, extensible = false, bigEndian = false } = fields;
  const { align = channels * Math.ceil(bits / 8) } = fields;
  const field = (value: number, bytes: number): Buffer => number(value, bytes, bigEndian);
  const parts = [field(extensible ? 0xfffe : tag, 2), field(channels, 2), field(rate, 4), field(rate * align, 4)];
  parts.push(field(align, 2), field(bits, 2));
  if (extensible) {
    parts.push(field(22, 2), field(bits, 2), field(0, 4), field(tag, 4), field(0, 2), field(0x10, 2));
    parts.push(Buffer.from('800000aa00389b71', 'hex'));
  }
  return chunk('fmt ', Buffer.concat(parts), { bigEndian });
}

export const riff = (chunks: Buffer[], kind: string = 'RIFF'): Buffer =>
  chunk(kind, Buffer.concat([Buffer.from('WAVE'), ...chunks]), { bigEndian: kind === 'RIFX', padded: false });

export const pcm16 = (values: number[]): Buffer => Buffer.concat(values.map((value) => number(value, 2)));

export const ds64 = (dataBytes: number): Buffer =>
  chunk('ds64', Buffer.concat([number(dataBytes + 72, 8), number(dataBytes, 8), Buffer.alloc(12)]));

/** A 32-bit float file from one array for each channel. */
export function floatWav(channels: ArrayLike<number>[], rate: number = 48000): Buffer {
  const count = channels.length;
  const frames = Float32Array.from(
    { length: count * channels[0].length },
    (_, i) => channels[i % count][(i / count) | 0],
  );
  return riff([fmt({ tag: 3, bits: 32, channels: count, rate }), chunk('data', Buffer.from(frames.buffer))]);
}

export async function* inPieces(bytes: Uint8Array, size: number): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}
