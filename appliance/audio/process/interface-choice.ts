import { isDeepStrictEqual } from 'node:util';
import type { Settings } from '../../../dsp/settings.ts';
import type { AudioState } from '../link.ts';

/** Which interface the audio process is to open, and when it has to open one anew. */
export class InterfaceChoice {
  private readonly backEnd: AudioState['backEnd'];
  private last: Settings['audio'] | null = null;
  /** Stands in for the setting: from the command line, or the only card there was while none was named. */
  private standIn: string;

  constructor(backEnd: AudioState['backEnd'], device = '') {
    this.backEnd = backEnd;
    this.standIn = device;
  }

  /** Takes note of new settings, and tells whether the interface has to be opened anew for them. */
  changes(settings: Settings): boolean {
    const { last } = this;
    this.last = settings.audio;
    if (last && last.device !== settings.audio.device) this.standIn = '';
    return this.backEnd === 'alsa' && last !== null && !isDeepStrictEqual(last, settings.audio);
  }

  pinned(settings: Settings): Settings {
    return this.standIn ? { ...settings, audio: { ...settings.audio, device: this.standIn } } : settings;
  }

  /** Once a card has played, no other takes its place unasked. */
  observe({ phase, device }: AudioState): void {
    if (phase === 'running' && device && !this.standIn && this.last?.device === '') this.standIn = device;
  }
}
