// node-web-audio-api, opened on one interface and no other.
import { AudioContext, AudioWorkletNode, mediaDevices } from 'node-web-audio-api';
import type { Settings } from '../../../dsp/settings.ts';
import { withDefaultDevice } from './alsa-config.ts';
import type { Device } from './devices.ts';

type Audio = Settings['audio'];

// The library uses this, and Node 20 lacks it.
(Promise as { withResolvers?: unknown }).withResolvers ??= (): object => {
  const ends = {};
  const promise = new Promise((resolve, reject) => Object.assign(ends, { resolve, reject }));
  return { promise, ...ends };
};

/** The library rounds a latency up to a power of two, so this aims a little under the period. */
const latencyOf = ({ periodSamples, sampleRateHz }: Audio): number => (periodSamples - 1) / sampleRateHz;

export const openOutput = (device: Device, audio: Audio): AudioContext =>
  withDefaultDevice(
    device,
    audio,
    () => new AudioContext({ sampleRate: audio.sampleRateHz, latencyHint: latencyOf(audio) }),
  );

export function addProcessor(context: AudioContext, name: string): AudioWorkletNode {
  const node = new AudioWorkletNode(context, name, {
    outputChannelCount: [2],
    channelCount: 2,
    channelCountMode: 'explicit',
    channelInterpretation: 'discrete',
  });
  node.connect(context.destination);
  return node;
}

/**
 * The library aborts the process if the input does not open. Whatever is captured before the source is connected
 * stays queued as latency, so the node has to be running already. Keep the result, or the input may be collected.
 */
export async function connectInput(device: Device, audio: Audio, node: AudioWorkletNode): Promise<AudioNode> {
  const constraints = { sampleRate: audio.sampleRateHz, channelCount: 2, latency: latencyOf(audio) };
  const stream = await withDefaultDevice(device, audio, () => mediaDevices.getUserMedia({ audio: constraints }));
  const source = (node.context as AudioContext).createMediaStreamSource(stream);
  source.connect(node);
  return source;
}
