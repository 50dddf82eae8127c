// The slow work on captures. It runs in a process of its own, which `run-job.ts` starts.
import { dirname } from 'node:path';
import { type Cleaned, type CleanUp, cleanUp } from '../../dsp/acoustics/clean-up.ts';
import { type RoomFigures, roomFigures } from '../../dsp/acoustics/figures.ts';
import type { ReportProgress } from '../cli/progress.ts';
import { frameBytes, WavError } from '../wav/format.ts';
import { withWav } from '../wav/reader.ts';
import { loadWav, wavBytes } from '../wav/whole-file.ts';
import { type ConvolveOptions, convolveFile } from './convolve-file.ts';
import { checkDiskHas } from './disk-space.ts';
import { LIBRARY_LIMITS, RESPONSE_LIMITS } from './limits.ts';
import type { Capture } from './schemas.ts';

/** A file of the library, and what is to be done to it first. */
export interface Stored {
  path: string;
  name: string;
  cleanUp: CleanUp | null;
}

export type Facts = Pick<Capture, 'sampleRateHz' | 'channels' | 'frames' | 'rt60Seconds' | 'warnings'>;

interface ConvolveJob {
  input: { path: string; name: string };
  response: Stored;
  output: string;
  options: ConvolveOptions;
}

async function load({ path, name, cleanUp: steps }: Stored): Promise<Cleaned> {
  const { sampleRate, channels } = await loadWav(path, { ...RESPONSE_LIMITS, name });
  return steps ? cleanUp({ sampleRate, channels }, steps) : { sampleRate, channels, startSeconds: 0 };
}

/** Refuses what the library does not take. */
async function describe({ bytes, name }: { bytes: Uint8Array; name: string }): Promise<Facts> {
  const { channels: mostChannels, lowestRateHz, highestRateHz } = LIBRARY_LIMITS;
  const sound = await loadWav(bytes, { ...RESPONSE_LIMITS, name });
  const { sampleRate, channels, warnings } = sound;
  if (channels[0].length === 0) throw new WavError(`${name} holds no audio`);
  if (channels.length > mostChannels) {
    throw new WavError(`${name} has ${channels.length} channels, and the limit is ${mostChannels}`);
  }
  if (sampleRate < lowestRateHz || sampleRate > highestRateHz) {
    throw new WavError(`${name} is at ${sampleRate} Hz: convert it to a rate from ${lowestRateHz} to ${highestRateHz}`);
  }
  const { rt60Seconds } = roomFigures(sound, 0, []);
  return { sampleRateHz: sampleRate, channels: channels.length, frames: channels[0].length, rt60Seconds, warnings };
}

async function convolve({ input, response, output, options }: ConvolveJob, report: ReportProgress): Promise<string[]> {
  const room = await load(response);
  return withWav(
    input.path,
    async (dry) => {
      const channels = Math.max(dry.format.channels, room.channels.length);
      const frames = (dry.frames ?? 0) + (room.channels[0].length * dry.format.sampleRate) / room.sampleRate;
      const bytes = frames * frameBytes({ ...dry.format, channels, encoding: options.encoding });
      if (bytes > LIBRARY_LIMITS.resultBytes) {
        throw new WavError(`the result would pass ${LIBRARY_LIMITS.resultBytes / 1e9} GB: use a shorter recording`);
      }
      await checkDiskHas(bytes + (options.normalise ? 4 * channels * frames : 0), dirname(output));
      return withWav(wavBytes(room), (wet) => convolveFile(dry, wet, output, options, report), response.name);
    },
    input.name,
  );
}

export const JOBS = {
  describe,
  load,
  convolve,
  wav: async (stored: Stored): Promise<Uint8Array> => wavBytes(await load(stored)),
  async figures(stored: Stored): Promise<RoomFigures> {
    const sound = await load(stored);
    return roomFigures(sound, sound.startSeconds);
  },
};
