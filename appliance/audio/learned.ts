import type { Learned } from '../../dsp/control/protocol.ts';

export const nothingLearned = (): Learned => ({ notches: [[], []], loop: null });
