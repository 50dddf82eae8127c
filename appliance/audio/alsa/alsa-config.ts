// The library opens ALSA's default device whatever it is asked for, so the chosen interface is made the default.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Settings } from '../../../dsp/settings.ts';
import { type Device, userAlsaConfig } from './devices.ts';

/**
 * Two channels, from socket `first` on. `plug` converts the sample format but never the rate, and never mixes.
 * The route plugin takes no floats, and would be given 16 bits unless told.
 */
function side(pcm: string, first: number, channels: number | null): string {
  const all = channels === null || first === 1 ? '' : ` channels ${channels}`;
  const plain = `{ type plug route_policy copy slave { pcm "${pcm}" rate unchanged${all} } }`;
  if (first === 1) return plain;
  const count = channels ?? first + 1;
  const table = `ttable.0.${first - 1} 1${first < count ? ` ttable.1.${first} 1` : ''}`;
  return `{ type plug ${table} slave { pcm ${plain} rate unchanged format S32_LE channels ${count} } }`;
}

/** Only numbers and the checked names of `listDevices` go in, so nothing needs quoting. */
function defaultPcm(device: Device, { firstInput, firstOutput }: Settings['audio']): string {
  const pcm = (stream: 'capturePcm' | 'playbackPcm'): string =>
    device.kind === 'card' ? `hw:${device.number},${device[stream]}` : device.id;
  return `pcm.!default {
  type asym
  capture.pcm ${side(pcm('capturePcm'), firstInput, device.inputs)}
  playback.pcm ${side(pcm('playbackPcm'), firstOutput, device.outputs)}
}
`;
}

/** Memory comes first, since the disk may be full or read-only. */
function writeSomewhere(write: (folder: string) => void): string {
  let failure: unknown;
  for (const parent of [process.env.RUNTIME_DIRECTORY, '/dev/shm', tmpdir()]) {
    let folder: string | undefined;
    try {
      if (!parent) continue;
      folder = mkdtempSync(join(parent, 'ringout-alsa-'));
      write(folder);
      return folder;
    } catch (error) {
      if (folder) rmSync(folder, { recursive: true, force: true });
      failure = error;
    }
  }
  throw failure;
}

/** Runs `open` while ALSA's default device is this one, in this process alone. */
export function withDefaultDevice<Result>(device: Device, audio: Settings['audio'], open: () => Result): Result {
  const folder = writeSomewhere((folder) => {
    writeFileSync(join(folder, 'default.conf'), defaultPcm(device, audio));
    // ALSA runs hooks last and in order. Ours has to follow the one that loads a sound server's idea of the default.
    const hook = `@hooks [ { func load files [ ${JSON.stringify(join(folder, 'default.conf'))} ] errors true } ]\n`;
    writeFileSync(join(folder, 'hook.conf'), hook);
  });
  process.env.ALSA_CONFIG_PATH = `${userAlsaConfig}:${join(folder, 'hook.conf')}`;
  // The library would take any JACK server that answers, in place of ALSA.
  process.env.JACK_DEFAULT_SERVER = 'ringout-uses-alsa';
  process.env.JACK_NO_START_SERVER = '1';
  try {
    return open();
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
