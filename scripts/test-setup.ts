// Lets a bare `npx vitest` find the kernels.
export { buildKernels as setup } from './build-kernels.ts';
