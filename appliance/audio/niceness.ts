import { setPriority } from 'node:os';

/** Starting the sound and muting it go before everything else that a busy box has to do. */
export const AUDIO_NICENESS = -10;

/** For this thread and those that it starts, where it is allowed. */
export function setNiceness(niceness: number): void {
  try {
    setPriority(niceness);
  } catch {
    // Real-time priority is refused then too, and the user is told of that.
  }
}
