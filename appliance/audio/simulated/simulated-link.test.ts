import { afterEach, describe, expect, it } from 'vitest';
import { InputError } from '../../../dsp/input-error.ts';
import { changeSettings, defaultSettings } from '../../../dsp/settings.ts';
import { AudioDownError } from '../link.ts';
import { SimulatedLink } from './simulated-link.ts';

let link: SimulatedLink;
afterEach(() => link.close());

function start(options = {}) {
  link = new SimulatedLink({ speed: 0, ...options });
  link.configure(defaultSettings());
}

function gather(topic) {
  const news = [];
  link.on(topic, (item) => news.push(item));
  return news;
}

const peakOf = (blocks) => Math.max(...blocks.map(({ samples }) => Math.max(...samples.map(Math.abs))));

describe('the simulated link', () => {
  it('refuses commands until the sound has started', async () => {
    link = new SimulatedLink({ speed: 0 });
    await expect(link.command({ type: 'canceller.forget' })).rejects.toThrow(AudioDownError);
  });

  it('gives status ten times a second, spectra thirty times, and all of the sound', () => {
    start();
    const [statuses, spectra, blocks] = ['status', 'spectra', 'listen'].map(gather);
    link.advance(2);
    expect(Math.abs(statuses.length - 20)).toBeLessThanOrEqual(1);
    expect(Math.abs(spectra.length - 60)).toBeLessThanOrEqual(1);
    expect(blocks.reduce((sum, { samples }) => sum + samples.length, 0) / 48000).toBeCloseTo(2, 1);
    expect(statuses.at(-1).audio.phase).toBe('running');
  });

  it('lets the audience hear the fader and the mute', async () => {
    start({ room: { programme: 'music', faderDb: -10 } });
    const blocks = gather('listen');
    link.advance(1);
    const loud = peakOf(blocks);
    expect(loud).toBeGreaterThan(0.003);
    const peakAfterChange = () => {
      link.advance(0.2);
      blocks.length = 0;
      link.advance(0.5);
      return peakOf(blocks);
    };
    await link.changeRoom({ faderDb: -50 });
    expect(peakAfterChange()).toBeLessThan(loud / 20);
    link.configure(changeSettings(defaultSettings(), { 'channels.0.mute': true }));
    expect(peakAfterChange()).toBe(0);
  });

  it('makes a response of any rate the room, until another room is chosen', async () => {
    start();
    const samples = new Float32Array(2400);
    samples[240] = 0.1;
    expect((await link.loadRoom({ name: 'Hall', sampleRateHz: 24000, samples })).response).toBe('Hall');
    const [path] = link.room.loop().paths[0];
    expect(path.indexOf(Math.max(...path))).toBe(480 + link.room.settings.roundTripSamples);
    expect((await link.changeRoom({ faderDb: -3 })).response).toBe('Hall');
    expect(await link.changeRoom({ room: 'dry' })).toMatchObject({ response: null, controls: { faderDb: -3 } });
  });

  it('refuses a wrong control and a silent response, and changes nothing', async () => {
    start();
    const before = await link.changeRoom({});
    await expect(link.changeRoom({ room: 'wedge', faderDb: 99 })).rejects.toThrow(InputError);
    const silence = { name: 'Nothing', sampleRateHz: 48000, samples: new Float32Array(99) };
    await expect(link.loadRoom(silence)).rejects.toThrow(/silent/);
    expect(await link.changeRoom({})).toEqual(before);
  });

  it('follows a change of sample rate', () => {
    start();
    const blocks = gather('listen');
    link.configure(changeSettings(defaultSettings(), { 'audio.sampleRateHz': 44100 }));
    link.advance(0.1);
    expect(blocks.at(-1).sampleRateHz).toBe(44100);
  });

  it('keeps its own time, and never runs ahead of the clock', async () => {
    const startMs = performance.now();
    start({ speed: 1 });
    const statuses = gather('status');
    await expect.poll(() => statuses.at(-1)?.engine.elapsedSeconds, { timeout: 60_000 }).toBeGreaterThan(0.5);
    expect(performance.now() - startMs).toBeGreaterThan(470);
  });
});
