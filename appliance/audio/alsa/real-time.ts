import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { promisify } from 'node:util';
import { readOrEmpty } from './cards.ts';

/** Each thread is above the one that it feeds. */
export const PRIORITY = { capture: 71, playback: 70, worklet: 69 } as const;
const THREAD_NAMES = { capture: 'cpal_alsa_in', playback: 'cpal_alsa_out' } as const;

export const NO_REAL_TIME =
  'real-time priority is not allowed, so the sound may drop out: run the installed service, or raise "ulimit -r" to 80';

export function libraryThread(role: keyof typeof THREAD_NAMES): number | undefined {
  const isIt = (id: string): boolean => readOrEmpty(`/proc/self/task/${id}/comm`).trim() === THREAD_NAMES[role];
  const id = readdirSync('/proc/self/task').find(isIt);
  return id === undefined ? undefined : Number(id);
}

/** Tells whether it was allowed. Node has no call for this. */
export async function makeRealTime(threadId: number | undefined, priority: number): Promise<boolean> {
  try {
    await promisify(execFile)('chrt', ['--fifo', '--pid', `${priority}`, `${threadId}`]);
    return true;
  } catch {
    return false;
  }
}

/** How often a thread has waited for work. It stands still in one that has ended, hangs, or spins on an error. */
export const wakeCount = (threadId: number | undefined): number =>
  Number(/^voluntary_ctxt_switches:\s*(\d+)/m.exec(readOrEmpty(`/proc/self/task/${threadId}/status`))?.[1] ?? 0);
