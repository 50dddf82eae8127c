import type { BoxCommand, BoxEvent, ChannelSpectra, EngineStatus, Learned } from '../../dsp/control/protocol.ts';
import type { Settings } from '../../dsp/settings.ts';

export interface AudioState {
  backEnd: 'alsa' | 'simulated';
  phase: 'starting' | 'running' | 'noDevice' | 'restarting';
  /** What is wrong and how to mend it, in plain words. */
  problem: string | null;
  device: string | null;
  realTime: boolean;
  dropouts: number;
  /** Share of real time that the engine takes. */
  load: number;
}

export type AudioEvent =
  BoxEvent | { event: 'dropout' } | { event: 'audioStarted' } | { event: 'audioLost'; reason: string };

export interface AudioNews {
  /** About ten times a second. `engine` is null while no engine runs. */
  status: { audio: AudioState; engine: EngineStatus | null };
  event: AudioEvent;
  /** By channel, 30 times a second while anybody listens. */
  spectra: ChannelSpectra[];
}

/** The web server's one handle on the sound. */
export interface AudioLink {
  /** The first call starts the sound, unless it already runs. `stored` seeds only an engine that has learned nothing. */
  configure(settings: Settings, stored?: Learned): void;
  /** Rejects with `InputError` for a command that is refused. */
  command(command: BoxCommand): Promise<unknown>;
  learned(): Promise<Learned>;
  /** Gives the function that ends the subscription. */
  on<Topic extends keyof AudioNews>(topic: Topic, listener: (news: AudioNews[Topic]) => void): () => void;
}
