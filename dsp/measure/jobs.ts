import { analyseTake } from './analyse-take.ts';
import { assess } from './assess.ts';
import { loopEnvelopes, marginOf } from './envelope.ts';
import { composeTake } from './takes.ts';

const JOBS = { composeTake, analyseTake, loopEnvelopes, marginOf, assess };
export type Jobs = typeof JOBS;

/** Slow analysis, as plain data that can cross to a worker. */
export type MeasureJob = { [Kind in keyof Jobs]: { kind: Kind; input: Parameters<Jobs[Kind]>[0] } }[keyof Jobs];

export const runMeasureJob = ({ kind, input }: MeasureJob): unknown => JOBS[kind](input as never);
