import type { Box } from '../api/box.ts';
import { diagnose } from './doctor.ts';
import { readSystemInfo } from './info.ts';
import { findPaths, thisMachine } from './machine.ts';

const ASOUND = '/proc/asound';

function alsaFiles(): Record<string, string | null> {
  const paths = [
    ...findPaths(thisMachine, ASOUND, /^(cards|version)$/),
    ...findPaths(thisMachine, ASOUND, /^card\d+$/, /^(stream\d+|usbid)$/),
    ...findPaths(thisMachine, ASOUND, /^card\d+$/, /^pcm\d+[cp]$/, /^sub0$/, /^(hw_params|status)$/),
  ];
  return Object.fromEntries(paths.map((path) => [path, thisMachine.read(path)]));
}

/**
 * What somebody needs to help from afar, with no secret and no sound. Each part is named here, so that a new store
 * cannot slip in. The journal stays out because the first secret is printed there.
 */
export async function supportBundle({ link, log, settings, status, store }: Box): Promise<Record<string, unknown>> {
  return {
    format: 'ringout-support',
    version: 1,
    madeAt: new Date().toISOString(),
    system: await readSystemInfo(store.directory),
    checks: await diagnose(settings.current, store.directory, status().audio),
    status: status(),
    settings: settings.current,
    devices: await link.devices(),
    alsa: alsaFiles(),
    // Who logged in from where is no help with the sound.
    log: log.entries.filter(({ topic }) => topic !== 'login'),
  };
}
