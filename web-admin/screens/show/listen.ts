// Plays what the simulated audience hears.
import { effect, signal } from '@preact/signals';
import { dbToGain } from '../../../dsp/math/units.ts';
import { listening, soundArrived } from '../../state/live.ts';
import { login } from '../../state/session.ts';

/** A howl is some 30 dB louder than the voice, and may meet headphones. */
const FIRST_VOLUME_DB = -18;
const CUSHION_SECONDS = 0.15;
const LATEST_SECONDS = 0.6;

export const volumeDb = signal(FIRST_VOLUME_DB);
let stopPlaying = (): void => {};

export function stopListening(): void {
  stopPlaying();
  stopPlaying = () => {};
  listening.value = false;
}

/** Must be called from a tap, or the browser keeps silent. */
export function startListening(sampleRateHz: number): void {
  stopListening();
  // At the box's own rate the blocks join without a click.
  const context = new AudioContext({ sampleRate: sampleRateHz });
  const volume = new GainNode(context, { gain: 0 });
  volume.connect(context.destination);
  volumeDb.value = FIRST_VOLUME_DB;
  let nextSeconds = 0;
  const ends = [
    effect(() => void volume.gain.setTargetAtTime(dbToGain(volumeDb.value), context.currentTime, 0.1)),
    soundArrived.on(({ sampleRateHz: sampleRate, samples }) => {
      const now = context.currentTime;
      if (nextSeconds > now + LATEST_SECONDS || samples.length === 0) return;
      if (nextSeconds <= now) nextSeconds = Math.ceil((now + CUSHION_SECONDS) * sampleRate) / sampleRate;
      const buffer = new AudioBuffer({ length: samples.length, sampleRate });
      buffer.copyToChannel(
        Float32Array.from(samples, (sample) => sample / 32768),
        0,
      );
      const source = new AudioBufferSourceNode(context, { buffer });
      source.connect(volume);
      source.start(nextSeconds);
      nextSeconds += buffer.duration;
    }),
  ];
  stopPlaying = () => {
    for (const end of ends) end();
    void context.close();
  };
  listening.value = true;
}

login.subscribe((who) => who === null && stopListening());
