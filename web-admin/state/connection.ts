import { signal } from '@preact/signals';

/** The box has been heard from just now. While this is false, values are stale and no change is sent. */
export const online = signal(false);

/** Rises with every fresh start of the live data: whatever was fetched before may be out of date. */
export const epoch = signal(0);

const WAKING_MS = 2500;
let wokeAtMs = -Infinity;

export function noteWaking(): void {
  wokeAtMs = performance.now();
}

/** A phone that has just come out of a pocket, or back from its file picker, needs a moment to find the box. */
export async function awake(): Promise<void> {
  // A picker can hand over its file just before the page shows again.
  const askedAtMs = document.hidden ? performance.now() : -Infinity;
  while (!online.peek() && performance.now() - Math.max(wokeAtMs, askedAtMs) < WAKING_MS) {
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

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
