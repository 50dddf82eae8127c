import { describe, expect, it } from 'vitest';
import { changeSettings, defaultSettings } from '../../../dsp/settings.ts';
import { GAUGE } from './gauges.ts';
import { Mailbox } from './mailbox.ts';

function open() {
  const [posted, gauges] = [[], new Float64Array(Object.keys(GAUGE).length)];
  return { posted, gauges, mailbox: new Mailbox((message) => posted.push(message), gauges) };
}

const gain = (db) => ({
  type: 'settings',
  settings: changeSettings(defaultSettings(), { 'channels.0.inputGainDb': db }),
});
const gist = (message) => message.settings?.channels[0].inputGainDb ?? message.type;

describe('the mailbox', () => {
  it('skips settings that are overtaken, but never past another message', () => {
    const { posted, gauges, mailbox } = open();
    for (const message of [gain(1), gain(2), gain(3), { type: 'dropout' }, gain(4), gain(5)]) mailbox.send(message);
    expect(posted.map(gist)).toEqual([1, 3, 'dropout']);
    gauges[GAUGE.applied] = 3;
    mailbox.poll();
    expect(posted.map(gist)).toEqual([1, 3, 'dropout', 5]);
    expect(mailbox.count).toBe(4);
  });

  it('hands samples over in shared memory', () => {
    const { posted, mailbox } = open();
    const loop = { sampleRateHz: 48000, paths: [[Float32Array.of(9, 1, 2, 9).subarray(1, 3)]] };
    mailbox.send({ type: 'canceller.load', loop, fresh: true });
    const [[path]] = posted[0].loop.paths;
    expect([[...path], path.buffer instanceof SharedArrayBuffer]).toEqual([[1, 2], true]);
  });
});
