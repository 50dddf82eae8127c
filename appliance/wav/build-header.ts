import { BYTES_PER_SAMPLE, FORMAT_TAG, frameBytes, LARGEST_CHUNK, WavError, type WavFormat } from './format.ts';
import { EXTENSIBLE_BYTES, GUID_ENDS } from './format-chunk.ts';

const DS64_BYTES = 28;

function chunkHead(id: string, size: number): Buffer {
  const head = Buffer.alloc(8, id, 'latin1');
  head.writeUInt32LE(Math.min(size, LARGEST_CHUNK), 4);
  return head;
}

const chunk = (id: string, body: Buffer): Buffer => Buffer.concat([chunkHead(id, body.length), body]);

function formatChunk(format: WavFormat): Buffer {
  const { sampleRate, channels, encoding } = format;
  if (frameBytes(format) > 0xffff) throw new WavError(`a WAV file cannot hold ${channels} channels of ${encoding}`);
  const tag = encoding.startsWith('float') ? FORMAT_TAG.float : FORMAT_TAG.pcm;
  const bits = 8 * BYTES_PER_SAMPLE[encoding];
  const isExtensible = channels > 2;
  const body = Buffer.alloc(isExtensible ? EXTENSIBLE_BYTES : tag === FORMAT_TAG.pcm ? 16 : 18);
  body.writeUInt16LE(isExtensible ? FORMAT_TAG.extensible : tag, 0);
  body.writeUInt16LE(channels, 2);
  body.writeUInt32LE(sampleRate, 4);
  body.writeUInt32LE((sampleRate * frameBytes(format)) % 2 ** 32, 8);
  body.writeUInt16LE(frameBytes(format), 12);
  body.writeUInt16LE(bits, 14);
  if (isExtensible) {
    body.writeUInt16LE(EXTENSIBLE_BYTES - 18, 16);
    body.writeUInt16LE(bits, 18);
    body.writeUInt16LE(tag, 24);
    body.writeUInt16LE(0x10, 30);
    body.writeBigUInt64BE(GUID_ENDS[0], 32);
  }
  return chunk('fmt ', body);
}

/**
 * All that comes before the audio; `frames` is null while it is unknown. Its length is the same for any count: a JUNK
 * chunk keeps the place of the ds64 chunk that makes a file past 4 GB into RF64.
 */
export function buildHeader(format: WavFormat, frames: number | null): Buffer {
  const dataBytes = (frames ?? Infinity) * frameBytes(format);
  const fact = Buffer.alloc(4);
  fact.writeUInt32LE(Math.min(frames ?? Infinity, LARGEST_CHUNK));
  const described = [formatChunk(format), ...(format.encoding.startsWith('float') ? [chunk('fact', fact)] : [])];
  const padded = frames === null ? Infinity : dataBytes + (dataBytes % 2);
  const riffBytes = 4 + 8 + DS64_BYTES + Buffer.concat(described).length + 8 + padded;
  const isLong = frames !== null && riffBytes >= LARGEST_CHUNK;
  const sizes = Buffer.alloc(DS64_BYTES);
  if (isLong) {
    for (const [index, size] of [riffBytes, dataBytes, frames].entries())
      sizes.writeBigUInt64LE(BigInt(size), 8 * index);
  }
  return Buffer.concat([
    chunkHead(isLong ? 'RF64' : 'RIFF', riffBytes),
    Buffer.from('WAVE'),
    // ds64 has to come first. Without it fmt does, which is where simple readers look.
    ...(isLong ? [chunk('ds64', sizes), ...described] : [...described, chunk('JUNK', sizes)]),
    chunkHead('data', isLong ? LARGEST_CHUNK : dataBytes),
  ]);
}
