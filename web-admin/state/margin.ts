import { computed, type ReadonlySignal } from '@preact/signals';
import { steadied } from '../lib/verdict.ts';
import { engine } from './live.ts';

function marginOf(channel: number): ReadonlySignal<number | null> {
  let shownDb: number | null = null;
  return computed(() => {
    shownDb = steadied(shownDb, engine.value?.channels[channel]?.margin.liveDb ?? null);
    return shownDb;
  });
}

/** By channel, as it is shown: whole dB, or `null` for unknown. */
export const margins = [marginOf(0), marginOf(1)];
