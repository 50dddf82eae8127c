import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { lacks } from '../../scripts/tools.ts';
import { chunk, ds64, floatWav, fmt, inPieces, number, pcm16, riff } from './forms.test-support.ts';
import { WavReader } from './reader.ts';
import { pipeSource } from './source.ts';
import { loadWav, readAll } from './whole-file.ts';

const VALUES = [0, 0.5, -0.5, -1, 0.25, 127 / 128];
const audio = pcm16(VALUES.map((value) => value * 32768));
const data = chunk('data', audio);

async function read(from) {
  const reader = await WavReader.open(from);
  const { channels } = await readAll(reader);
  return { channels: channels.map((channel) => [...channel]), warnings: reader.warnings };
}
const piped = (bytes, size = 5) => read(pipeSource(inPieces(bytes, size)));

function sample(value, tag, bits, bigEndian) {
  if (tag === 1) return number(value * 2 ** (bits - 1) + (bits === 8 ? 128 : 0), bits / 8, bigEndian);
  const bytes = Buffer.from((bits === 32 ? Float32Array : Float64Array).of(value).buffer);
  return bigEndian ? bytes.reverse() : bytes;
}

describe('encodings', () => {
  const depths = [8, 16, 24, 32].map((bits) => [1, bits]).concat([32, 64].map((bits) => [3, bits]));
  it.each(depths)('reads format %i at %i bits, in either byte order, plain or extensible', async (tag, bits) => {
    for (const [bigEndian, extensible] of [0, 1, 2, 3].map((both) => [both > 1, both % 2 === 1])) {
      const body = Buffer.concat(VALUES.map((value) => sample(value, tag, bits, bigEndian)));
      const chunks = [fmt({ tag, bits, channels: 3, bigEndian, extensible }), chunk('data', body, { bigEndian })];
      const file = riff(chunks, bigEndian ? 'RIFX' : 'RIFF');
      const expected = { channels: [0, 1, 2].map((index) => [VALUES[index], VALUES[index + 3]]), warnings: [] };
      expect(await read(file)).toEqual(expected);
      expect(await piped(file)).toEqual(expected);
    }
  });

  it.skipIf(lacks('ffmpeg')).each([6, 7])('expands every code of format %i as ffmpeg does', async (tag) => {
    const file = riff([fmt({ tag, bits: 8 }), chunk('data', Buffer.from(Array.from({ length: 256 }, (_, i) => i)))]);
    const raw = execFileSync('ffmpeg', ['-v', 'error', '-i', '-', '-f', 'f32le', '-'], { input: file });
    expect((await read(file)).channels[0]).toEqual(Array.from({ length: 256 }, (_, i) => raw.readFloatLE(4 * i)));
  });

  it('reads 12 bits from the top of two bytes', async () => {
    expect((await read(riff([fmt({ bits: 12 }), data]))).channels).toEqual([VALUES]);
  });

  it('silences samples that are not numbers, and says so', async () => {
    const { channels, warnings } = await read(floatWav([[0.5, NaN, Infinity, 3]]));
    expect(channels).toEqual([[0.5, 0, 0, 3]]);
    expect(warnings.join()).toMatch(/2 sample.*NaN/);
  });
});

describe('layouts', () => {
  const odd = Buffer.from('odd');
  const unknownLength = (size) => riff([fmt(), chunk('data', audio, { size })]);
  it.each([
    [
      'unknown chunks all round',
      riff([chunk('bext', Buffer.alloc(602)), fmt(), chunk('zzzz', odd), data, chunk('LIST', odd)]),
    ],
    ['an odd chunk without its pad byte', riff([fmt(), chunk('LIST', odd, { padded: false }), data])],
    ['RF64', riff([ds64(12), fmt(), chunk('data', audio, { size: 0xffffffff }), chunk('LIST', odd)], 'RF64')],
    ['BW64', riff([ds64(12), fmt(), chunk('data', audio, { size: 0xffffffff })], 'BW64')],
    ['the unknown length of ffmpeg', unknownLength(0xffffffff)],
    ['the unknown length of sox', unknownLength(0x7ffff000)],
    ['the unknown length of arecord', unknownLength(0x80000000)],
    ['a tag glued to the end', Buffer.concat([riff([fmt(), data]), Buffer.from('TAG'.padEnd(128))])],
  ])('reads %s, from a file and from a pipe', async (_, file) => {
    const expected = { channels: [VALUES], warnings: [] };
    expect(await read(file)).toEqual(expected);
    for (const size of [1, 7, 4096]) expect(await piped(file, size)).toEqual(expected);
  });

  it('reads audio that comes before its format, but not from a pipe', async () => {
    expect((await read(riff([data, fmt()]))).channels).toEqual([VALUES]);
    await expect(piped(riff([data, fmt()]))).rejects.toThrow(/save it as a file/);
  });

  it('reads a recording whose header was never finished', async () => {
    const { channels, warnings } = await read(unknownLength(0));
    expect(channels).toEqual([VALUES]);
    expect(warnings.join()).toMatch(/no length/);
  });

  it('does not take the chunk after empty audio for audio', async () => {
    const file = riff([fmt(), chunk('data', Buffer.alloc(0)), chunk('LIST', audio)]);
    expect(await read(file)).toEqual({ channels: [[]], warnings: [] });
  });

  it('reads a file cut at any byte of its audio as far as it goes, with a warning', async () => {
    const file = riff([fmt({ channels: 2 }), data]);
    for (let kept = 0; kept < audio.length; kept++) {
      const cut = file.subarray(0, 44 + kept);
      for (const { channels, warnings } of [await read(cut), await piped(cut)]) {
        expect(channels[1]).toEqual([VALUES[1], VALUES[3]].slice(0, kept >> 2));
        expect(warnings.join()).toMatch(/cut short.*promises 3 frames/);
      }
    }
  });
});

describe('refusals', () => {
  it.each([
    [/is empty/, Buffer.alloc(0)],
    [/an MP3 file.*convert/, Buffer.from('ID3\x04\0\0\0\0\0\0\0\0\0')],
    [/an MP3 file/, Buffer.from('fffb9064000000000000000000', 'hex')],
    [/a FLAC file/, Buffer.from('fLaC'.padEnd(20))],
    [/not a WAV file/, Buffer.from('a shopping list, renamed')],
    [/cut short/, riff([fmt(), data]).subarray(0, 9)],
    [/cut short/, riff([fmt(), data]).subarray(0, 30)],
    [/no data chunk/, riff([fmt()])],
    [/no fmt chunk/, riff([data])],
    [/audio is MP3/, riff([fmt({ tag: 0x55 }), data])],
    [/0 channels/, riff([fmt({ channels: 0 }), data])],
    [/sample rate of 0/, riff([fmt({ rate: 0 }), data])],
    [/0 bits/, riff([fmt({ bits: 0 }), data])],
    [/16 bits.*32, 64/, riff([fmt({ tag: 3 }), data])],
    [/block align of 7/, riff([fmt({ align: 7 }), data])],
    [/"LIST" chunk claims/, riff([fmt(), chunk('LIST', audio, { size: 2 ** 31 }), data])],
    [/needs a ds64/, riff([fmt(), data], 'RF64')],
    [/more than 1000 chunks/, riff([...Array(2000).fill(chunk('JUNK', Buffer.alloc(0))), fmt(), data])],
  ])('says %s', async (cause, file) => {
    await expect(read(file)).rejects.toMatchObject({ name: 'WavError', message: expect.stringMatching(cause) });
  });

  it('names a missing file and a folder', async () => {
    await expect(loadWav('no/such.wav')).rejects.toThrow('cannot read no/such.wav: there is no such file');
    await expect(loadWav('appliance')).rejects.toThrow(/it is a folder/);
  });

  it('refuses what is too long to hold, and states the limit', async () => {
    await expect(loadWav(floatWav([new Float32Array(300)], 100), { longestSeconds: 2 })).rejects.toThrow(
      /limit is 2 s/,
    );
  });
});
