import { choice, group } from '../schema/describe.ts';

export const notchesSchema = group('Notches', {
  mode: choice(['setup', 'live', 'locked'], {
    title: 'Notch mode',
    description: 'In set-up new notches become fixed. Locked changes none.',
    default: 'live',
  }),
});
export const detectorSchema = group('Howl detector', {});
