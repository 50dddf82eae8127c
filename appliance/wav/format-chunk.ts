import { BYTES_PER_SAMPLE, type Encoding, FORMAT_TAG, WavError, type WavFormat } from './format.ts';
import { CONVERT_HINT, codecName } from './other-formats.ts';

const PLAIN_BYTES = 16;
export const EXTENSIBLE_BYTES = 40;

/** The last eight bytes of the two families of sub-format that begin with a format tag: plain, and ambisonic. */
export const GUID_ENDS = [0x8000_00aa_0038_9b71n, 0x8644_c8c1_ca00_0000n];

const ENCODINGS_BY_TAG = new Map<number, Encoding[]>([
  [FORMAT_TAG.pcm, ['pcm8', 'pcm16', 'pcm24', 'pcm32']],
  [FORMAT_TAG.float, ['float32', 'float64']],
  [FORMAT_TAG.alaw, ['alaw']],
  [FORMAT_TAG.ulaw, ['ulaw']],
]);

export const damaged = (cause: string): WavError =>
  new WavError(`the header is damaged: ${cause}; export or copy the file again`);

function tagOf(chunk: DataView, littleEndian: boolean): number {
  const tag = chunk.getUint16(0, littleEndian);
  if (tag !== FORMAT_TAG.extensible) return tag;
  if (chunk.byteLength < EXTENSIBLE_BYTES) throw damaged('its extensible fmt chunk has no sub-format');
  if (!GUID_ENDS.includes(chunk.getBigUint64(32))) throw new WavError(`its sub-format is unknown: ${CONVERT_HINT}`);
  // Big-endian writers disagree on whether the tag fills two bytes or four.
  return chunk.getUint16(24, littleEndian) || chunk.getUint16(26, littleEndian);
}

/** Reads a `fmt ` chunk, and refuses one that contradicts itself in a way that matters. */
export function parseFormatChunk(chunk: DataView, littleEndian: boolean, warnings: string[]): WavFormat {
  if (chunk.byteLength < PLAIN_BYTES) throw damaged(`its fmt chunk has ${chunk.byteLength} bytes, and needs 16`);
  const tag = tagOf(chunk, littleEndian);
  const channels = chunk.getUint16(2, littleEndian);
  const sampleRate = chunk.getUint32(4, littleEndian);
  const bytesPerSecond = chunk.getUint32(8, littleEndian);
  const blockAlign = chunk.getUint16(12, littleEndian);
  const bits = chunk.getUint16(14, littleEndian);

  const candidates = ENCODINGS_BY_TAG.get(tag);
  if (!candidates) throw new WavError(`its audio is ${codecName(tag)}, which is not supported: ${CONVERT_HINT}`);
  if (channels === 0) throw damaged('it gives 0 channels');
  if (sampleRate === 0) throw damaged('it gives a sample rate of 0');
  // Depths such as 12 and 20 bits stand at the top of whole bytes.
  const bytes = tag === FORMAT_TAG.pcm ? Math.ceil(bits / 8) : bits / 8;
  const encoding = candidates.find((candidate) => BYTES_PER_SAMPLE[candidate] === bytes);
  if (!encoding) {
    const depths = candidates.map((candidate) => 8 * BYTES_PER_SAMPLE[candidate]).join(', ');
    throw damaged(`it gives ${bits} bits per sample, where its format has ${depths}`);
  }
  if (blockAlign !== channels * bytes) {
    const needed = `${channels} channel(s) of ${bits} bits take ${channels * bytes}`;
    throw damaged(`it gives a block align of ${blockAlign} bytes a frame, but ${needed}`);
  }
  if (bytesPerSecond !== (sampleRate * blockAlign) % 2 ** 32) {
    warnings.push(`the header's byte rate of ${bytesPerSecond} does not fit ${sampleRate} Hz, and is ignored`);
  }
  return { sampleRate, channels, encoding };
}
