export { fftPlanBytes, forwardFft, inverseFft, planFft } from './fft';
