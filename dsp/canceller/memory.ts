import { sharedFloat64 } from '../math/shared-memory.ts';

export type CancellerMemory = Float64Array;
export const createCancellerMemory = (): CancellerMemory => sharedFloat64(1);
