import { cancellerSchema } from './canceller/settings.ts';
import { checkDynamics, dynamicsSchema, limiterSchema } from './dynamics/settings.ts';
import { guardSchema } from './guard/settings.ts';
import { calibrationSchema } from './measure/settings.ts';
import { detectorSchema, notchesSchema } from './notches/settings.ts';
import {
  amount,
  choice,
  count,
  group,
  list,
  type NumberSetting,
  text,
  toggle,
  type ValueOf,
} from './schema/describe.ts';
import { applyPatch, defaultsOf } from './schema/values.ts';

const gain = (title: string, description: string): NumberSetting =>
  amount({ title, description, unit: 'dB', minimum: -32, maximum: 32, default: 0, 'x-role': 'operator' });

const socket = (title: string, description: string): NumberSetting =>
  count({ title, description, unit: '', minimum: 1, maximum: 32, default: 1 });

const channelSchema = group('Channel', {
  name: text({ title: 'Name', description: 'What the panel calls this channel.', maxLength: 40, default: '' }),
  preset: choice(['speech', 'music'], {
    title: 'Programme',
    description: 'Music is slower to call a held note a howl, and is shifted less.',
    default: 'speech',
    'x-role': 'operator',
  }),
  inputGainDb: gain('Input gain', 'Gain ahead of the notches and dynamics.'),
  outputGainDb: gain('Output gain', 'Gain after the dynamics, ahead of the guard and the limiter.'),
  highPassHz: amount({
    title: 'High-pass',
    description: 'Takes out rumble at 12 dB an octave. 0 is off.',
    unit: 'Hz',
    minimum: 0,
    maximum: 400,
    default: 30,
  }),
  mute: toggle({ title: 'Mute', description: 'Silences the output.', default: false, 'x-role': 'operator' }),
  bypass: toggle({
    title: 'Bypass',
    description: 'Takes back the gain that suppression was buying, then leaves only the guard and the limiter.',
    default: false,
    'x-role': 'operator',
  }),
  trueBypass: toggle({
    title: 'True bypass',
    description: 'A plain wire, with no guard and no limiter. With the fader up, the room howls at once.',
    default: false,
  }),
  canceller: cancellerSchema,
  notches: notchesSchema,
  detector: detectorSchema,
  dynamics: dynamicsSchema,
  guard: guardSchema,
  limiter: limiterSchema,
});

/** The one description of every setting: unit, range, default and who may change it. */
export const settingsSchema = group('Settings', {
  routing: choice(['mono', 'split', 'independent', 'linked'], {
    title: 'Routing',
    description: 'One channel; one input to both outputs; two channels; or a stereo pair on the settings of the first.',
    default: 'mono',
  }),
  audio: group('Interface', {
    device: text({ title: 'Interface', description: 'As `ringout devices` names it.', maxLength: 200, default: '' }),
    sampleRateHz: choice([48000, 44100], {
      title: 'Sample rate',
      description: 'The rate of the interface and the engine.',
      'x-unit': 'Hz',
      default: 48000,
    }),
    periodSamples: choice([128, 256, 512, 1024], {
      title: 'Period',
      description: 'The round trip is three to four periods. A longer period drops out less.',
      'x-unit': 'samples',
      default: 128,
    }),
    firstInput: socket('First input', 'The input socket of the first channel. The second channel takes the next.'),
    firstOutput: socket('First output', 'The output socket of the first channel. The second channel takes the next.'),
  }),
  calibration: calibrationSchema,
  channels: list('Channels', 2, channelSchema),
});

export type Settings = ValueOf<typeof settingsSchema>;
export type ChannelSettings = Settings['channels'][number];
export type Routing = Settings['routing'];

export const defaultSettings = (): Settings => defaultsOf(settingsSchema);

/** Signals that run through the engine. With `split` it is one, copied to the second output at the very end. */
export const laneCount = (routing: Routing): 1 | 2 => (routing === 'mono' || routing === 'split' ? 1 : 2);

/** Channels with settings, notches and a guard of their own. */
export const channelCount = (routing: Routing): 1 | 2 => (routing === 'independent' ? 2 : 1);

/** The only way to change settings: gives a checked copy, or throws `InputError`. */
export function changeSettings(settings: Settings, patch: Record<string, unknown>): Settings {
  const changed = applyPatch(settingsSchema, settings, patch);
  for (const [index, channel] of changed.channels.entries())
    checkDynamics(channel.dynamics, `channels.${index}.dynamics`);
  return changed;
}
