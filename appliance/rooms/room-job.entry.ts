// Does one job for the web server, and is then ended by it.
import { writeFileSync } from 'node:fs';
import { ApiError } from '../api/errors.ts';
import { WavError } from '../wav/format.ts';
import { JOBS } from './jobs.ts';
import type { JobAnswer } from './run-job.ts';

const PROGRESS_PERIOD_MS = 500;
const answer = (message: JobAnswer): unknown => process.send?.(message);

try {
  // Should memory run out, the kernel takes this process before any other.
  writeFileSync('/proc/self/oom_score_adj', '1000');
} catch {
  // Only Linux has that file.
}
process.on('disconnect', () => process.exit());
process.once('message', async ({ name, input }: { name: keyof typeof JOBS; input: never }) => {
  let toldMs = 0;
  const report = (doneSeconds: number, totalSeconds: number | null): void => {
    if (!totalSeconds || performance.now() - toldMs < PROGRESS_PERIOD_MS) return;
    toldMs = performance.now();
    answer({ share: Math.min(1, doneSeconds / totalSeconds) });
  };
  try {
    answer({ result: await JOBS[name](input, report) });
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    answer({ failure: message, refused: error instanceof WavError || error instanceof ApiError || code === 'ENOENT' });
  }
});
