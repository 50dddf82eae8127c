import { expect, it } from 'vitest';
import { Random } from '../../dsp/math/random.ts';
import { WavError } from './format.ts';
import { chunk, ds64, fmt, inPieces, number, riff } from './forms.test-support.ts';
import { WavReader } from './reader.ts';
import { memorySource, pipeSource } from './source.ts';
import { readAll } from './whole-file.ts';

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 4000);
// Work is capped by counting reads, which a busy machine cannot change. The test's time-out catches the rest.
const MOST_READS = 3000;
const MOST_BYTES = 4 << 20;
const EDGES = [0, 1, 2, 3, 7, 0x7f, 0xff, 0xfffe, 0xffff, 0x7fffffff, 0x80000000, 0xfffffff0, 0xffffffff];

const audio = Buffer.from(Array.from({ length: 96 }, (_, i) => i * 37));
const SEEDS = [
  riff([fmt(), chunk('data', audio)]),
  riff([chunk('bext', Buffer.alloc(9)), fmt({ bits: 24, channels: 2, extensible: true }), chunk('data', audio)]),
  riff([fmt({ tag: 3, bits: 64, bigEndian: true }), chunk('data', audio, { bigEndian: true })], 'RIFX'),
  riff([ds64(96), fmt({ tag: 3, bits: 32 }), chunk('data', audio, { size: 0xffffffff })], 'RF64'),
  riff([chunk('data', audio), fmt({ tag: 6, bits: 8 }), chunk('LIST', audio)]),
];

function mutate(random) {
  const pick = (count) => Math.floor(random.uniform() * count);
  let bytes = Buffer.from(SEEDS[pick(SEEDS.length)]);
  for (let left = 1 + pick(3); left > 0; left--) {
    const at = pick(Math.min(bytes.length, 100));
    const way = pick(8);
    if (way < 2) bytes[at] = pick(256);
    else if (way < 6) number(EDGES[pick(EDGES.length)], 2 + 2 * pick(2)).copy(bytes, at & ~1);
    else if (way < 7) bytes = bytes.subarray(0, pick(bytes.length));
    else bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(pick(bytes.length))]);
  }
  return bytes;
}

function capped(source) {
  let reads = 0;
  return {
    ...source,
    read(into, position) {
      if (++reads > MOST_READS || into.length > MOST_BYTES) throw new Error('the reader passed its cap');
      return source.read(into, position);
    },
  };
}

it('reads or refuses every damaged file, in bounded work and memory', async () => {
  const random = new Random(7);
  const outcomes = { read: 0, refused: 0 };
  for (let round = 0; round < ROUNDS; round++) {
    const bytes = mutate(random);
    const source = round % 2 ? memorySource(bytes) : pipeSource(inPieces(bytes, 33));
    const sound = await WavReader.open(capped(source))
      .then(readAll)
      .catch((error) => {
        if (!(error instanceof WavError) || error.message.includes('\n')) {
          throw new Error(`${bytes.toString('hex')}: ${error.stack}`);
        }
      });
    outcomes[sound ? 'read' : 'refused']++;
    if (!sound) continue;
    const { channels } = sound;
    expect(channels.length * channels[0].length).toBeLessThanOrEqual(bytes.length);
    expect(channels.length * channels[0].buffer.byteLength, bytes.toString('hex')).toBeLessThan(MOST_BYTES);
    expect(channels.every((channel) => channel.every(Number.isFinite))).toBe(true);
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(ROUNDS / 10);
});
