import { amount, group, type ValueOf } from '../schema/describe.ts';

export const dynamicsSchema = group('Dynamics', {});
export type DynamicsSettings = ValueOf<typeof dynamicsSchema>;

export const limiterSchema = group('Limiter', {
  ceilingDbfs: amount({
    title: 'Ceiling',
    description: 'No sample is louder.',
    unit: 'dBFS',
    minimum: -60,
    maximum: 0,
    default: -1,
  }),
});

/** Refuses, with `InputError`, what no single range can: thresholds in an impossible order. */
export function checkDynamics(_settings: DynamicsSettings, _path: string): void {}

/** The most that these settings can add to the loop's gain, at any level and frequency. */
export function worstCaseGainDb(_settings: DynamicsSettings): number {
  return 0;
}
