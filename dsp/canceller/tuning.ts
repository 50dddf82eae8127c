export const T: Record<string, number> = {
  sweep: 12, p0: 1e-3, pMin: 1e-5, cold: 0.02, rw: 1.5, psi: 0.5, step: 1, tone: 0, lam: 0.7,
  qg: 1e-4, qgAbs: 1e-5, qa: 1e-8, qv: 2e-4, qt: 1e-4, thr: 4, kp: 0.5, ki: 0.15, leak: 0.98, fade: 1, ard: 0.3, floor: 0.02,
  post: 1, target: 0.1, beta: 1, align: 1, shift: 3, mshift: 0.4, direct: 1, first: 1, kappa: 0, mix: 0.5, slow: 1e-5, keep: 0.95, lthr: 3, lkeep: 0.9, lprior: 10, seek: 5.5, skeep: 0.85, back: 1, neg: 0, thr0: 0.5,
};
