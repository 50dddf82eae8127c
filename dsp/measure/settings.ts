import { amount, group } from '../schema/describe.ts';

export const QUIETEST_LEVEL_DBFS = -70;

export const calibrationSchema = group('Calibration', {
  loudestDbfs: amount({
    title: 'Loudest test signal',
    description: 'No calibration or capture plays louder than this RMS level.',
    unit: 'dBFS',
    minimum: -60,
    maximum: -12,
    default: -24,
  }),
});
