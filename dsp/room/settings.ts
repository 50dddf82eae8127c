import { amount, choice, count, group, type NumberSetting, toggle, type ValueOf } from '../schema/describe.ts';
import { defaultsOf } from '../schema/values.ts';

/** At this level a source is switched off. */
export const OFF_DBFS = -120;
export const LONGEST_ROUND_TRIP = 8192;

const level = (title: string, description: string, maximum: number, initial: number): NumberSetting =>
  amount({ title, description, unit: 'dBFS', minimum: OFF_DBFS, maximum, default: initial });

/** What the user of the simulated room can change. The box is told none of it. */
export const roomSchema = group('Simulated room', {
  faderDb: amount({
    title: 'Fader',
    description: 'At 0 dB the bare room starts to howl.',
    unit: 'dB',
    minimum: -60,
    maximum: 40,
    default: -6,
  }),
  room: choice(['dry', 'small', 'reverberant', 'boomy', 'wedge'], {
    title: 'Room',
    description: 'A carpeted hall, a living room, a church, a hall that booms in the bass, or a stage monitor.',
    default: 'dry',
  }),
  programme: choice(['speech', 'music', 'silence'], {
    title: 'Performer',
    description: 'What goes into the microphone.',
    default: 'speech',
  }),
  movement: choice(['stand', 'sway', 'walk'], {
    title: 'Microphone movement',
    description: 'On a stand, swaying by 3 cm in a hand, or carried half a metre to and fro.',
    default: 'stand',
  }),
  position: count({
    title: 'Microphone position',
    description: 'Another spot in the same room.',
    unit: '',
    minimum: 1,
    maximum: 4,
    default: 1,
  }),
  microphoneMuted: toggle({
    title: 'Muted on the mixer',
    description: 'Nothing reaches the box but the hiss of its own input.',
    default: false,
  }),
  secondMicrophone: toggle({
    title: 'Second microphone',
    description: 'Opens another microphone in the same mix as the first.',
    default: false,
  }),
  warmerByC: amount({
    title: 'Warmer by',
    description: 'An audience warms the air, and sound then travels faster.',
    unit: '°C',
    minimum: -10,
    maximum: 15,
    default: 0,
  }),
  layout: choice(['single', 'twoWedges', 'stereo'], {
    title: 'Loudspeakers',
    description: 'One; two with a microphone each, which hear each other 10 dB down; or a pair with one microphone.',
    default: 'single',
  }),
  faderPlace: choice(['after', 'before'], {
    title: 'Fader is',
    description: 'After the box, as on an insert, or before it, as on the main outputs.',
    default: 'after',
  }),
  programmeDbfs: level('Performer level', 'RMS at the microphone, while it sounds.', 0, -32),
  noiseDbfs: level('Room noise', 'Ventilation, strongest in the bass. −120 is off.', -20, -80),
  humDbfs: level('Mains hum', '50 Hz and its harmonics. −120 is off.', -20, OFF_DBFS),
  roundTripSamples: count({
    title: 'Round trip',
    description: 'The delay of the interface. A change makes it jump, as after a dropout.',
    unit: 'samples',
    minimum: 256,
    maximum: LONGEST_ROUND_TRIP,
    default: 384,
  }),
});

export type RoomSettings = ValueOf<typeof roomSchema>;
export type RoomKind = RoomSettings['room'];

export const defaultRoomSettings = (): RoomSettings => defaultsOf(roomSchema);
