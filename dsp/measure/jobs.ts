/** Slow analysis, as plain data that can cross to a worker. */
export type MeasureJob = { kind: string };
export const runMeasureJob = (job: MeasureJob): unknown => job;
