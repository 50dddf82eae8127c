import { parentPort } from 'node:worker_threads';
import { type MeasureJob, runMeasureJob } from '../../../dsp/measure/jobs.ts';
import { type PackedError, packError } from '../process/messages.ts';

export type JobOutcome = { result?: unknown; error?: PackedError };

function attempt(job: MeasureJob): JobOutcome {
  try {
    return { result: runMeasureJob(job) };
  } catch (error) {
    return { error: packError(error) };
  }
}

parentPort?.on('message', (job: MeasureJob) => parentPort?.postMessage(attempt(job)));
