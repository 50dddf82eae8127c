import type { ChannelStatus } from '../../dsp/control/protocol.ts';
import type { ChannelSettings } from '../../dsp/settings.ts';
import type { Tone } from '../components/card.tsx';
import { formatDb } from './format.ts';

export const WARN_UNDER_DB = 3;
/** Less than this of gain taken away is not worth a word. */
export const AUDIBLE_DB = 0.5;
const RISE_AFTER_DB = 1.3;

/** Whole dB, rounded down. It falls at once and rises late, so that it neither flatters nor flickers. */
export function steadied(shownDb: number | null, marginDb: number | null): number | null {
  if (marginDb === null) return null;
  const holds = shownDb !== null && marginDb >= shownDb && marginDb < shownDb + RISE_AFTER_DB;
  return holds ? shownDb : Math.floor(marginDb);
}

export interface Verdict {
  tone: Tone;
  title: string;
  advice: string;
}

interface Situation {
  marginDb: number | null;
  status: Pick<ChannelStatus, 'guardReductionDb' | 'canceller'> | null;
  settings: Pick<ChannelSettings, 'mute' | 'bypass' | 'trueBypass'>;
  measuring: boolean;
}

const say = (tone: Tone, title: string, advice: string): Verdict => ({ tone, title, advice });

/** The one thing that the operator most needs to know about a channel. */
export function verdictOn({ marginDb, status, settings, measuring }: Situation): Verdict {
  if (!status) return say('bad', 'No sound', 'The box is not passing any sound.');
  if (settings.mute) return say('bad', 'Muted', 'Nothing reaches the loudspeaker.');
  if (measuring) return say('info', 'Measuring', 'The microphone is off until it ends.');
  if (settings.trueBypass) return say('bad', 'Unprotected', 'True bypass is on.');
  if (status.guardReductionDb >= AUDIBLE_DB) {
    return say(
      'bad',
      `Turned down ${formatDb(Math.ceil(status.guardReductionDb), 0)}`,
      'There was a howl. Lower the fader.',
    );
  }
  if (marginDb !== null && marginDb < 0) return say('bad', 'Over the limit', 'Lower the fader now.');
  if (marginDb !== null && marginDb < WARN_UNDER_DB)
    return say('warn', 'Close to howling', 'Lower the fader a little.');
  if (settings.bypass) return say('warn', 'Bypassed', 'Only guard and limiter are on.');
  if (status.canceller.heldDb >= AUDIBLE_DB) {
    return say(
      'info',
      `Holding back ${formatDb(Math.ceil(status.canceller.heldDb), 0)}`,
      'Speak, and the gain returns.',
    );
  }
  if (status.canceller.state === 'off') return say('info', 'Notches only', 'The margin needs the canceller.');
  if (marginDb === null && status.canceller.state === 'cancelling')
    return say('info', 'Cancelling', 'The margin is not clear just now.');
  if (marginDb === null) return say('info', 'Not measured yet', 'Howls are still caught.');
  return say('good', 'Steady', 'The fader can rise at least this far.');
}
