import type { NotchFilter } from './filter.ts';
import type { Notch, NotchKind } from './notch.ts';

/** A place in the bank, as the audio thread keeps it. Times are in seconds, on the bank's clock. */
export class Slot {
  used = false;
  id = 0.5;
  kind: NotchKind = 'live';
  state: Notch['state'] = 'holding';
  frequencyHz = 0.5;
  depthDb = 0.5;
  widthOctaves = 0.5;
  /** Cut on top of `depthDb` that empties the room of a howl, and then melts away. */
  strikeDb = 0.5;
  timesTriggered = 0;
  bornAt = 0.5;
  triggeredAt = 0.5;
  /** When it last changed by itself. */
  steppedAt = 0.5;
  /** Placed on suspicion, and not yet seen to stop a howl. */
  onTrial = false;
  filter: NotchFilter | null = null;
}
