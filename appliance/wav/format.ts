export const BYTES_PER_SAMPLE = {
  pcm8: 1,
  pcm16: 2,
  pcm24: 3,
  pcm32: 4,
  float32: 4,
  float64: 8,
  alaw: 1,
  ulaw: 1,
} as const;

export type Encoding = keyof typeof BYTES_PER_SAMPLE;

export const WRITTEN_ENCODINGS = ['pcm16', 'pcm24', 'pcm32', 'float32', 'float64'] as const;
export type WrittenEncoding = (typeof WRITTEN_ENCODINGS)[number];

export const FORMAT_TAG = { pcm: 1, float: 3, alaw: 6, ulaw: 7, extensible: 0xfffe } as const;

/** The largest size that a chunk can state. It also stands for "unknown" and for "see ds64". */
export const LARGEST_CHUNK = 0xffff_ffff;

export interface WavFormat {
  sampleRate: number;
  channels: number;
  encoding: Encoding;
}

/** One channel. Full scale is 1. */
export type Samples = Float32Array | Float64Array;

/** A file whose content cannot be used, in one line that names the cause. */
export class WavError extends Error {
  override readonly name = 'WavError';
}

export const frameBytes = ({ channels, encoding }: WavFormat): number => channels * BYTES_PER_SAMPLE[encoding];
