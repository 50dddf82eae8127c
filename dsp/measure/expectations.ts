// What the advice counts on, in dB. The figures come from closed-loop measurements: see docs/figures/acoustics.md.

/** How much further than the notches alone the canceller lets the fader rise, in a room that will warm up. */
export const CANCELLER_GAIN_DB = {
  speech: { fixed: 16, handHeld: 7 },
  music: { fixed: 11, handHeld: 4 },
} as const;

/** A loop rings audibly well before it howls, and the room will not stay as it was measured. */
export const RESERVE_DB = { fixed: 2, handHeld: 4 } as const;
