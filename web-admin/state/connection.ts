import { signal } from '@preact/signals';

/** The box has been heard from just now. While this is false, values are stale and no change is sent. */
export const online = signal(false);

/** Rises with every fresh start of the live data: whatever was fetched before may be out of date. */
export const epoch = signal(0);

const READINGS_KEPT = 20;
let offsetsMs: number[] = [];

export function forgetBoxClock(): void {
  offsetsMs = [];
}

export function readBoxClock(clockMs: number): void {
  offsetsMs = [...offsetsMs.slice(1 - READINGS_KEPT), clockMs - performance.now()];
}

/** The box's steady clock now, by the recent reading that was delayed least. */
export const boxClockMs = (): number => performance.now() + Math.max(...offsetsMs);
