import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { Random } from '../../dsp/math/random.ts';
import { lacks } from '../../scripts/tools.ts';
import { buildHeader } from './build-header.ts';
import { WRITTEN_ENCODINGS } from './format.ts';
import { pcm16 } from './forms.test-support.ts';
import { withWav } from './reader.ts';
import { loadWav } from './whole-file.ts';
import { writeWav } from './writer.ts';

let folder: string;
let path: string;
beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), 'ringout-wav-'));
  path = join(folder, 'out.wav');
});
afterEach(() => fs.rmSync(folder, { recursive: true }));

const MONO = { sampleRate: 8000, channels: 1, encoding: 'pcm16' };
const ffmpeg = (format, ...before) => execFileSync('ffmpeg', ['-v', 'error', ...before, '-i', path, '-f', format, '-']);
const sox = (type, ...effects) => execFileSync('sox', ['-V1', '-D', path, '-t', type, '-', ...effects]);
const write = (options, channels) => writeWav(path, options, (writer) => writer.write(channels));

describe.skipIf(lacks('ffmpeg', 'sox'))('what is written', () => {
  it.each(WRITTEN_ENCODINGS.map((encoding, i) => [encoding, [2, 3, 1, 2, 6][i]]))(
    'opens in ffmpeg and sox as %s with %i channel(s)',
    async (encoding, count) => {
      const random = new Random(count);
      const noise = () => Float32Array.from({ length: 101 }, () => Math.floor(random.uniform() * 65536) / 32768 - 1);
      const channels = Array.from({ length: count }, noise);
      await write({ sampleRate: 44100, channels: count, encoding }, channels);
      const expected = Buffer.from(
        new Float32Array(101 * count).map((_, i) => channels[i % count][(i / count) | 0]).buffer,
      );
      expect(ffmpeg('f32le').equals(expected)).toBe(true);
      expect(sox('f32').equals(expected)).toBe(true);
      expect(await loadWav(path)).toEqual({ sampleRate: 44100, channels, warnings: [] });
      expect(fs.readFileSync(path).readUInt32LE(4) + 8).toBe(fs.statSync(path).size);
    },
  );

  it('is whole across many buffers', async () => {
    const ramp = Float32Array.from({ length: 900_001 }, (_, i) => i / 2 ** 23);
    await write({ ...MONO, encoding: 'pcm24' }, [ramp]);
    const [found] = (await loadWav(path)).channels;
    expect(Buffer.from(found.buffer, 0, found.byteLength).equals(Buffer.from(ramp.buffer))).toBe(true);
  });

  it('cuts and counts what whole numbers cannot hold', async () => {
    expect(await write(MONO, [Float32Array.of(1, 2, -1, -3)])).toEqual({ frames: 4, clippedSamples: 2 });
    expect([...(await loadWav(path)).channels[0]]).toEqual([1 - 2 ** -15, 1 - 2 ** -15, -1, -1]);
  });

  it('opens in ffmpeg and sox past 4 GB, with its last samples in their place', async () => {
    const format = { sampleRate: 48000, channels: 2, encoding: 'pcm16' };
    const seconds = 24000;
    const frames = seconds * 48000 + 2;
    const header = buildHeader(format, frames);
    expect(header.length).toBe(buildHeader(format, null).length);
    const ending = pcm16([1, -2, 3, -4]);
    fs.writeFileSync(path, header);
    // sox looks for more chunks where a 32-bit length would end, and crawls through silence: give it sound there.
    fs.truncateSync(path, header.length + ((4 * frames) % 2 ** 32));
    fs.appendFileSync(path, Buffer.alloc(64, 0xff));
    // A hole stands for the hours of silence, and takes no room on the disk.
    fs.truncateSync(path, header.length + 4 * (frames - 2));
    fs.appendFileSync(path, ending);
    expect(ffmpeg('s16le', '-ss', String(seconds))).toEqual(ending);
    expect(Number(execFileSync('sox', ['--i', '-s', path], { timeout: 20_000 }))).toBe(frames);
    expect(await withWav(path, async (reader) => [reader.frames, reader.warnings])).toEqual([frames, []]);
  });
});

describe('the output file', () => {
  it('stays as it was when the work fails, with nothing left beside it', async () => {
    fs.writeFileSync(path, 'precious');
    const failing = writeWav(path, MONO, async (writer) => {
      await writer.write([new Float32Array(2_000_000)]);
      throw new Error('stopped');
    });
    await expect(failing).rejects.toThrow('stopped');
    expect([fs.readdirSync(folder), fs.readFileSync(path, 'utf8')]).toEqual([['out.wav'], 'precious']);
  });

  it('may not be an input under any name', async () => {
    const input = join(folder, 'in.wav');
    fs.writeFileSync(input, 'precious');
    for (const link of [fs.linkSync, fs.symlinkSync]) {
      link(input, path);
      await expect(write({ ...MONO, inputs: [input] }, [new Float32Array(1)])).rejects.toThrow(
        /same file as the input/,
      );
      fs.rmSync(path);
    }
    expect(fs.readFileSync(input, 'utf8')).toBe('precious');
  });

  it('names a missing folder', async () => {
    path = join(folder, 'nowhere', 'out.wav');
    await expect(write(MONO, [new Float32Array(1)])).rejects.toThrow(/cannot write.*no such file or folder/);
  });
});
