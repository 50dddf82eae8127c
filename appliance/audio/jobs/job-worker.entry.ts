import { getPriority } from 'node:os';
import { parentPort } from 'node:worker_threads';
import { type MeasureJob, runMeasureJob } from '../../../dsp/measure/jobs.ts';
import { setNiceness } from '../niceness.ts';
import { type PackedError, packError } from '../process/messages.ts';

export type JobOutcome = { result?: unknown; error?: PackedError };

function attempt(job: MeasureJob): JobOutcome {
  try {
    return { result: runMeasureJob(job) };
  } catch (error) {
    return { error: packError(error) };
  }
}

// A thread starts with its parent's niceness, and analysis need not go before the web server.
if (getPriority() < 0) setNiceness(0);
parentPort?.on('message', (job: MeasureJob) => parentPort?.postMessage(attempt(job)));
