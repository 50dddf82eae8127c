export const LOWEST_HZ = 20;

/** Widths in octaves. */
export const SMOOTHINGS = [
  [0, 'None'],
  [1 / 24, '1/24 octave'],
  [1 / 12, '1/12 octave'],
  [1 / 6, '1/6 octave'],
  [1 / 3, '1/3 octave'],
  [1, '1 octave'],
] as const;
