import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** The simulation has a folder of its own, so that its notches and model never reach a real room. */
export function stateDirFrom(option: string | undefined, simulated = false): string {
  if (option !== undefined) return resolve(option);
  if (process.env.RINGOUT_STATE && !simulated) return resolve(process.env.RINGOUT_STATE);
  const home = process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state');
  return join(home, simulated ? 'ringout-simulation' : 'ringout');
}
