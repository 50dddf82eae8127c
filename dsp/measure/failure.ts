/** Everything that can keep a measurement from its result: what is wrong, and what to do. */
const ADVICE = {
  programmePlaying: 'Somebody is speaking or playing, and measuring would interrupt them. Wait, or go ahead anyway.',
  noSignal: 'No sound came back. Check that the microphone is on, its fader is up, and the amplifier is on.',
  clipped: 'The input is overloaded. Turn down the gain on the way into the box, and try again.',
  tooNoisy: 'The room is too noisy to hear the test sound. Quieten it, or raise the fader a little, and try again.',
  disturbed: 'Somebody spoke, or a door slammed. Ask for fifteen seconds of quiet, and try again.',
  moved: 'The microphone or the loudspeaker moved. Put the microphone on a stand, and try again.',
  dropout: 'The audio dropped out. Try again. If it keeps happening, choose a longer period for the interface.',
  gainChanged:
    'The gain changed on the way. Switch off any gate, compressor or automixer in the loop, leave the faders alone, and try again.',
  suddenRise:
    'The microphone suddenly got much louder, so the test sound was cut. Leave the faders alone, ask for quiet, and try again.',
  muted: 'The box is muted. Unmute it, and try again.',
  trueBypass: 'The box is in true bypass, where nothing protects the room. Switch that off, and try again.',
  bypassed: 'The box is in bypass, so it suppresses nothing. Switch bypass off, and try again.',
  rewired: 'The routing was changed during the measurement. Try again.',
  stopped: 'It was stopped. Start again when you are ready.',
  phoneGone: 'It stopped because the phone that started it went away. Keep this screen open, and try again.',
  interfaceLost: 'The audio interface went away. Check its cable and its power, and try again.',
  ringsAlready: 'The room rings even with the gain turned far down. Lower the fader, and try again.',
  howled: 'The room howled meanwhile, and a howl must not set the ceiling. Lower the fader, and try again.',
  noProgramme: 'Nothing was played. Try again, with the loudest speech or music that the show will have.',
  analysisFailed: 'The box could not work out the result. Try again. If it keeps happening, restart the box.',
} as const;

export type FailureReason = keyof typeof ADVICE;

export interface Failure {
  reason: FailureReason;
  /** In plain words, with the mend. */
  message: string;
}

export const failureOf = (reason: FailureReason): Failure => ({ reason, message: ADVICE[reason] });

/** Ends a measurement from wherever it has got to. */
export class MeasureError extends Error {
  override readonly name = 'MeasureError';
  readonly reason: FailureReason;

  constructor(reason: FailureReason) {
    super(ADVICE[reason]);
    this.reason = reason;
  }
}
