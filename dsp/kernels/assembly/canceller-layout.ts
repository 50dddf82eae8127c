// `dsp/canceller/layout.ts` in bytes.

export const ROW: usize = 2112;
export const SPECTRUM_BYTES: usize = 2048;

export const VARIANCE: usize = 2 * ROW;
export const INFORMATION: usize = 3 * ROW;
export const REVIEWED: usize = 4 * ROW;
export const TREND: usize = 6 * ROW;
export const TREND_INFORMATION: usize = 8 * ROW;
