import type { AudioState } from '../../audio/link.ts';
import type { Machine } from '../machine.ts';
import { type Finding, failure, ok, skipped, warning } from './finding.ts';

/** The highest priority that an audio thread asks for. */
const PRIORITY = 71;
const STARVES = 'so any other work on the box can break up the sound';

/** Properties of `ringout.service`, or `null` where it is not installed. */
export type Unit = Record<string, string> | null;

export async function readUnit(machine: Machine): Promise<Unit> {
  const wanted = '--property=LoadState,ActiveState,UnitFileState,LimitRTPRIO';
  const lines = (await machine.run('systemctl', 'show', wanted, 'ringout.service'))?.split('\n') ?? [];
  const unit = Object.fromEntries(lines.map((line) => line.split('=')));
  return unit.LoadState === 'loaded' ? unit : null;
}

export function checkService(unit: Unit): Finding {
  if (!unit) return skipped('ringout is not installed as a service, so it does not start with the machine.');
  const start = 'sudo systemctl enable --now ringout';
  if (unit.ActiveState !== 'active') {
    return failure(
      `The service is ${unit.ActiveState}.`,
      'Start it. "journalctl -u ringout" says why it ended.',
      start,
    );
  }
  if (unit.UnitFileState !== 'enabled') return warning('It will not start after a power cut.', 'Enable it.', start);
  return ok('It runs, and starts with the machine.');
}

/** What the sound really has counts most, then what the service would get, then what this user would. */
export async function checkRealTime(machine: Machine, unit: Unit, audio?: AudioState): Promise<Finding> {
  const granted = audio?.backEnd === 'alsa' && audio.phase === 'running' ? audio.realTime : undefined;
  if (granted) return ok('The audio threads have real-time priority.');
  if (unit) {
    const allowed = unit.LimitRTPRIO === 'infinity' || Number(unit.LimitRTPRIO) >= PRIORITY;
    if (allowed && granted === undefined) return ok('The service may use real-time priority.');
    const mend = 'Its unit needs LimitRTPRIO=80, and no CPU limit. Undo any changes to it.';
    const command = 'sudo systemctl revert ringout && sudo systemctl restart ringout';
    return warning(`The service has no real-time priority, ${STARVES}.`, mend, command);
  }
  if (granted === undefined && (await machine.run('chrt', '--fifo', `${PRIORITY}`, 'true')) !== null) {
    return ok('This user may use real-time priority.');
  }
  return warning(
    `This user may not use real-time priority, ${STARVES}.`,
    'Install the Debian package. Or allow it to the group "audio", join that group, and log in again.',
    "echo '@audio - rtprio 80' | sudo tee /etc/security/limits.d/ringout.conf",
  );
}
