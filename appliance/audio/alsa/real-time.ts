import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { readOrEmpty } from '../read-or-empty.ts';

/** Each thread is above the one that it feeds. */
export const PRIORITY = { capture: 71, playback: 70, worklet: 69 } as const;
const THREAD_NAMES = { capture: 'cpal_alsa_in', playback: 'cpal_alsa_out' } as const;

export const NO_REAL_TIME =
  'real-time priority is not allowed, so the sound may drop out: run the installed service, or raise "ulimit -r" to 80';

const LONGEST_SPIN_US = 250_000;

const run = (program: string, ...args: string[]): Promise<boolean> =>
  new Promise((done) => execFile(program, args, (error) => done(!error)));

export function libraryThread(role: keyof typeof THREAD_NAMES): number | undefined {
  const isIt = (id: string): boolean => readOrEmpty(`/proc/self/task/${id}/comm`).trim() === THREAD_NAMES[role];
  const id = readdirSync('/proc/self/task').find(isIt);
  return id === undefined ? undefined : Number(id);
}

/**
 * Has the kernel kill this process if a real-time thread runs this long without sleeping. The library spins on some
 * errors, and would then starve the very supervisor that has to end it.
 */
export async function limitSpinning(): Promise<void> {
  await run('prlimit', `--rttime=${LONGEST_SPIN_US}:${LONGEST_SPIN_US}`, '--pid', `${process.pid}`);
}

/** Tells whether it was allowed. Node has no call for this. */
export const makeRealTime = (threadId: number | undefined, priority: number): Promise<boolean> =>
  run('chrt', '--fifo', '--pid', `${priority}`, `${threadId}`);

/** How often a thread has waited for work. It stands still in one that has ended, hangs, or spins on an error. */
export const wakeCount = (threadId: number | undefined): number =>
  Number(/^voluntary_ctxt_switches:\s*(\d+)/m.exec(readOrEmpty(`/proc/self/task/${threadId}/status`))?.[1] ?? 0);
