import { group } from '../schema/describe.ts';

export const calibrationSchema = group('Calibration', {});
