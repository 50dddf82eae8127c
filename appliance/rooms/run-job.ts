import { fork } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import { InputError } from '../../dsp/input-error.ts';
import { ApiError } from '../api/errors.ts';
import type { JOBS } from './jobs.ts';

export type JobAnswer = { share: number } | { result: unknown } | { failure: string; refused: boolean };
type JobName = keyof typeof JOBS;
type Input<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
type Result<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;

/** Beside the bundle. A server that runs from its source uses the built one too. */
const ENTRY = new URL(import.meta.url.endsWith('.ts') ? '../../dist/room-job.js' : './room-job.js', import.meta.url);
const MOST_WAITING = 6;

/** Runs a job in a new process of the lowest priority, and settles once that has gone. */
export function runJob<Name extends JobName>(
  name: Name,
  input: Input<Name>,
  signal: AbortSignal,
  onProgress?: (share: number) => void,
): Promise<Result<Name>> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const child = fork(ENTRY, { serialization: 'advanced', execArgv: [], signal, killSignal: 'SIGKILL' });
    let settle = (): void => reject(new Error('the work was stopped, or ran out of memory'));
    child.on('close', () => settle());
    child.on('error', (error) => child.pid ?? reject(error));
    if (child.pid === undefined) return;
    // At once, so that the threads which Node starts inherit it.
    setPriority(child.pid, constants.priority.PRIORITY_LOW);
    child.on('message', (answer: JobAnswer) => {
      if ('share' in answer) return onProgress?.(answer.share);
      settle = (): void =>
        'result' in answer
          ? resolve(answer.result as Result<Name>)
          : reject(new (answer.refused ? InputError : Error)(answer.failure));
      child.kill('SIGKILL');
    });
    child.send({ name, input });
  });
}

/** Does one thing at a time, and refuses when too many wait. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();
  private waiting = 0;

  take<Value>(work: () => Promise<Value>): Promise<Value> {
    if (this.waiting > MOST_WAITING) {
      return Promise.reject(new ApiError(429, 'the box is busy with other captures: try again in a moment', 2));
    }
    return this.insist(work);
  }

  /** For what must not be refused. */
  insist<Value>(work: () => Promise<Value>): Promise<Value> {
    this.waiting++;
    const done = this.last.then(work).finally(() => this.waiting--);
    this.last = done.catch(() => {});
    return done;
  }
}
