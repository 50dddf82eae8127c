import { accessSync, constants, existsSync } from 'node:fs';
import { peekSettings } from '../store/settings-keeper.ts';
import { diagnose } from '../system/doctor.ts';
import type { Check } from '../system/schemas.ts';
import { readArguments } from './arguments.ts';
import { stateDirFrom } from './state-dir.ts';

export const help = `Usage: ringout doctor [--state DIR] [--json]

Checks the interface, the machine and the disk, measures whether the stored settings can run here, and says how
to mend what is wrong. It changes nothing and opens no device. It exits with 1 if a check fails.

  --state DIR  where the settings are kept, as for "ringout serve"
  --json       print the checks as JSON`;

const OPTIONS = { state: { type: 'string' }, json: { type: 'boolean' } } as const;
const MARKS: Record<Check['result'], string> = { ok: 'ok', warning: 'WARN', failure: 'FAIL', skipped: '-' };

function linesOf({ result, title, finding, mend, command }: Check): string[] {
  const advice = [mend, command && `$ ${command}`].filter(Boolean).map((line) => `      ${line}`);
  return [`${MARKS[result].padEnd(6)}${title}: ${finding}`, ...advice];
}

/** Otherwise the doctor would judge the defaults, and call them the user's settings. */
function checkReadable(stateDir: string): void {
  try {
    if (existsSync(stateDir)) accessSync(stateDir, constants.R_OK | constants.X_OK);
  } catch {
    throw new Error(`this user may not read the settings in ${stateDir}: run "sudo ringout doctor"`);
  }
}

export async function run(args: string[]): Promise<void> {
  const { values } = readArguments(args, OPTIONS);
  const stateDir = stateDirFrom(values.state);
  checkReadable(stateDir);
  const checks = await diagnose(peekSettings(stateDir), stateDir);
  console.log(values.json ? JSON.stringify({ checks }, null, 2) : checks.flatMap(linesOf).join('\n'));
  if (checks.some(({ result }) => result === 'failure')) process.exitCode = 1;
}
