import type { Encoding, Samples } from './format.ts';

/** Reads one channel into all of `into`: its first sample is at byte `at`, and the next is `step` bytes on. */
type Decoder = (view: DataView, at: number, step: number, into: Samples, littleEndian: boolean) => void;

/** ITU-T G.711: a sign, three bits of segment and four of step. A-law inverts the even bits. */
function expandAlaw(byte: number): number {
  const code = byte ^ 0x55;
  const segment = (code >> 4) & 7;
  const middle = ((code & 15) << 4) + 8;
  const magnitude = segment === 0 ? middle : (middle + 256) << (segment - 1);
  return (code & 0x80 ? magnitude : -magnitude) / 2 ** 15;
}

/** µ-law inverts every bit, and is biased so that its segments start at powers of two. */
function expandUlaw(byte: number): number {
  const bias = 132;
  const code = byte ^ 0xff;
  const magnitude = ((((code & 15) << 3) + bias) << ((code >> 4) & 7)) - bias;
  return (code & 0x80 ? 0 - magnitude : magnitude) / 2 ** 15;
}

function byTable(expand: (byte: number) => number): Decoder {
  const table = Float32Array.from({ length: 256 }, (_, byte) => expand(byte));
  return (view, at, step, into) => {
    for (let i = 0; i < into.length; i++) into[i] = table[view.getUint8(at + i * step)];
  };
}

export const DECODERS: Record<Encoding, Decoder> = {
  pcm8: byTable((byte) => (byte - 128) / 128),
  alaw: byTable(expandAlaw),
  ulaw: byTable(expandUlaw),
  pcm16: (view, at, step, into, littleEndian) => {
    for (let i = 0; i < into.length; i++) into[i] = view.getInt16(at + i * step, littleEndian) * 2 ** -15;
  },
  pcm24: (view, at, step, into, littleEndian) => {
    const high = littleEndian ? at + 1 : at;
    const low = littleEndian ? at : at + 2;
    for (let i = 0; i < into.length; i++) {
      into[i] = ((view.getInt16(high + i * step, littleEndian) << 8) | view.getUint8(low + i * step)) * 2 ** -23;
    }
  },
  pcm32: (view, at, step, into, littleEndian) => {
    for (let i = 0; i < into.length; i++) into[i] = view.getInt32(at + i * step, littleEndian) * 2 ** -31;
  },
  float32: (view, at, step, into, littleEndian) => {
    for (let i = 0; i < into.length; i++) into[i] = view.getFloat32(at + i * step, littleEndian);
  },
  float64: (view, at, step, into, littleEndian) => {
    for (let i = 0; i < into.length; i++) into[i] = view.getFloat64(at + i * step, littleEndian);
  },
};

const LARGEST_FLOAT32 = 3.4028234663852886e38;

/** Silences what no later sum could survive, and gives the count. */
export function silenceNonFinite(samples: Samples): number {
  let count = 0;
  for (let i = 0; i < samples.length; i++) {
    if (Math.abs(samples[i]) <= LARGEST_FLOAT32) continue;
    samples[i] = 0;
    count++;
  }
  return count;
}
