import type { Settings } from '../../../dsp/settings.ts';
import type { Choice, Device } from '../../audio/alsa/devices.ts';
import type { AudioState } from '../../audio/link.ts';
import { findPaths, type Machine } from '../machine.ts';
import { type Finding, failure, ok, skipped, warning } from './finding.ts';

const SOUND_SERVERS = ['pipewire', 'pulseaudio', 'jackd', 'jackdbus'];
const SIMULATED = skipped('The room is simulated, so no interface is used.');

const sentence = (text: string): string => `${text[0].toUpperCase()}${text.slice(1).replace(/\.?$/, '.')}`;

/** The audio side words a problem as "cause: mend". */
function troubleWith(problem: string): Finding {
  const colon = problem.lastIndexOf(': ');
  const [cause, mend] = colon < 0 ? [problem, 'check the cable'] : [problem.slice(0, colon), problem.slice(colon + 2)];
  return failure(sentence(cause), sentence(mend), 'ringout devices');
}

export function checkInterface({ device, problem }: Choice, audio?: AudioState): Finding {
  if (audio?.backEnd === 'simulated') return SIMULATED;
  if (audio?.phase === 'running') return ok(`The sound runs on ${audio.device}.`);
  const trouble = audio?.problem ?? problem;
  return trouble ? troubleWith(trouble) : ok(`${device?.name} is connected.`);
}

export function checkRate(device: Device | null, settings: Settings, audio?: AudioState): Finding {
  const { sampleRateHz } = settings.audio;
  if (audio?.backEnd === 'simulated') return SIMULATED;
  if (!device) return skipped('There is no interface to ask.');
  const offered = device.sampleRatesHz;
  if (offered?.includes(sampleRateHz) || audio?.phase === 'running') return ok(`It runs at ${sampleRateHz} Hz.`);
  if (!offered) return skipped(`Only opening the interface would tell whether it runs at ${sampleRateHz} Hz.`);
  const usable = offered.find((hz) => hz === 48000 || hz === 44100);
  return failure(
    `The interface runs at ${offered.join(', ')} Hz, but not at ${sampleRateHz}.`,
    usable ? `Set the sample rate to ${usable}.` : 'Use an interface that runs at 48000 or 44100 Hz.',
  );
}

/** The names of other programs that have the card open. */
function holdersOf(machine: Machine, card: number): string[] {
  const streams = findPaths(machine, `/proc/asound/card${card}`, /^pcm\d+[cp]$/, /^sub\d+$/, /^status$/);
  const owners = streams.flatMap((path) => machine.read(path)?.match(/owner_pid\s*:\s*(\d+)/)?.[1] ?? []);
  const commands = owners.map((pid) => machine.read(`/proc/${pid}/cmdline`) ?? `process-${pid}`);
  const foreign = commands.filter((command) => !/\baudio-process\.js\b/.test(command));
  return [...new Set(foreign.map((command) => command.split(' ')[0].replace(/.*\//, '')))];
}

export function checkSoundServer(machine: Machine, device: Device | null): Finding {
  const stop = (program: string): string | undefined => {
    const units = { pipewire: 'pipewire.socket pipewire wireplumber', pulseaudio: 'pulseaudio.socket pulseaudio' };
    return program === 'pipewire' || program === 'pulseaudio'
      ? `systemctl --user mask --now ${units[program]}`
      : undefined;
  };
  const mend = 'Stop it for good. Raspberry Pi OS Lite runs no sound server.';
  const [holder] = device?.kind === 'card' ? holdersOf(machine, device.number) : [];
  if (holder) return failure(`${holder} holds the interface, which only one program can use.`, mend, stop(holder));
  const processes = machine.list('/proc').filter((name) => /^\d+$/.test(name));
  const names = processes.map((pid) => machine.read(`/proc/${pid}/comm`));
  const server = SOUND_SERVERS.find((name) => names.includes(name));
  if (server)
    return warning(`${server} is running, and may take the interface before ringout does.`, mend, stop(server));
  return ok('No sound server is running.');
}
