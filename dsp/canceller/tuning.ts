export const T: Record<string, number> = {
  sweep: 12, p0: 1e-3, p1: 3e-3, rw: 1.5, pre: 0.003,
  qg: 1e-4, qgAbs: 1e-5, qv: 2e-4, qt: 1e-4, thr: 4, kp: 0.5, ki: 0.15, ard: 0, floor: 0.02,
  target: 0.1, beta: 1, shift: 2, shiftMost: 4, shiftSlope: 0.1, mix: 0.5, slow: 1e-5, lthr: 3, lkeep: 0.9, lprior: 10, seek: 5.5, skeep: 0.85, thr0: 0.5,
  nkeep: 0.6, nk: 1.3, nfloor: 0.01, lfloor: 1, step: 1, tfloor: 1, newborn: 12, cold: 0.04, whole: 1,
  wkeep: 0.6, wthr: 36, wdrop: 0.7, still: 0.95, qfast: 3e-3, qleap: 0.01, unk: 0.3, most: 8.5, found: 6.5, bkeep: 0.995, lostkeep: 0.95, crest: 6, rel: 0, proof: 0.4, cap: 1.5, down: 1.1,
};
