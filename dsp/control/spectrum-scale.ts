// A spectrum travels as one byte for each log-spaced band. A full-scale sine reads 0 dBFS.

export const SPECTRUM_BANDS = 160;
export const SPECTRUM_LOWEST_HZ = 20;
export const SPECTRUM_HIGHEST_HZ = 20000;
const FLOOR_DBFS = -120;
const STEPS_PER_DB = 2;

/** Band `b` reaches from `bandEdgeHz(b)` to `bandEdgeHz(b + 1)`. */
export const bandEdgeHz = (band: number): number =>
  SPECTRUM_LOWEST_HZ * (SPECTRUM_HIGHEST_HZ / SPECTRUM_LOWEST_HZ) ** (band / SPECTRUM_BANDS);

export const byteToDbfs = (byte: number): number => FLOOR_DBFS + byte / STEPS_PER_DB;
export const dbfsToByte = (dbfs: number): number =>
  Math.max(0, Math.min(255, Math.round((dbfs - FLOOR_DBFS) * STEPS_PER_DB)));
