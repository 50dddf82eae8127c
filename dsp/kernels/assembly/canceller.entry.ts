export { learn, learnAndPredict, predict } from './canceller-model';
export { age, envelop, settle, weighMatch, weighTrend } from './canceller-review';
export { addClipped, addScaled, convolve, interpolate, multiply, slide } from './canceller-samples';
export {
  comb,
  correlate,
  dampingLog,
  differentiate,
  exponentiate,
  makeLesson,
  novelty,
  power,
  weighError,
  weightedDot,
} from './canceller-spectra';
export { fftPlanBytes, forwardFft, inverseFft, planFft } from './fft';
