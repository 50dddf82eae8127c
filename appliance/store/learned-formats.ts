import { checkNotchPlan } from '../../dsp/notches/commands.ts';
import { MOST_NOTCHES, type NotchPlan } from '../../dsp/notches/notch.ts';
import type { LoopResponse } from '../../dsp/stage.ts';
import type { DocumentFormat } from './document.ts';

const LONGEST_LOOP_SECONDS = 10;

/** Of a channel's notches, those that outlast a show, in a fixed order and with nothing but their shape. */
export const lastingNotches = (notches: readonly NotchPlan[]): NotchPlan[] =>
  notches
    .filter(({ kind }) => kind !== 'live')
    .map(({ kind, frequencyHz, depthDb, widthOctaves }) => ({ kind, frequencyHz, depthDb, widthOctaves }))
    .sort((a, b) => a.frequencyHz - b.frequencyHz || a.depthDb - b.depthDb);

export function readNotchPlans(data: unknown): NotchPlan[][] {
  const isBank = (bank: unknown): boolean => Array.isArray(bank) && bank.length <= MOST_NOTCHES;
  if (!Array.isArray(data) || data.length !== 2 || !data.every(isBank)) {
    throw new Error(`notches must be two lists of at most ${MOST_NOTCHES}`);
  }
  for (const plan of data.flat()) checkNotchPlan(Object(plan));
  return data.map(lastingNotches);
}

export function readLoop(data: unknown): LoopResponse | null {
  if (data === null) return null;
  const { sampleRateHz, paths } = Object(data) as LoopResponse;
  const oneOrTwo = (list: unknown): boolean => Array.isArray(list) && list.length >= 1 && list.length <= 2;
  const isPath = (path: unknown): boolean =>
    path instanceof Float32Array && path.length <= LONGEST_LOOP_SECONDS * sampleRateHz && path.every(Number.isFinite);
  const rateIsSound = Number.isInteger(sampleRateHz) && sampleRateHz >= 8000 && sampleRateHz <= 192000;
  if (!rateIsSound || !oneOrTwo(paths) || !paths.every((row) => oneOrTwo(row) && row.every(isPath))) {
    throw new Error('the measured loop is not whole');
  }
  return data as LoopResponse;
}

export const NOTCHES_FORMAT: DocumentFormat<NotchPlan[][]> = {
  name: 'notches',
  title: 'fixed and manual notches',
  version: 1,
  read: readNotchPlans,
  empty: () => [[], []],
};

export const LOOP_FORMAT: DocumentFormat<LoopResponse | null> = {
  name: 'loop',
  title: 'calibrated loop',
  version: 1,
  binary: true,
  read: readLoop,
  empty: () => null,
};
