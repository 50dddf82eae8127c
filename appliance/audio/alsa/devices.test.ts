import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { changeSettings, defaultSettings } from '../../../dsp/settings.ts';
import { describeCards } from '../../../test/support/alsa/card-files.ts';
import { listCards } from './cards.ts';
import { chooseDevice, secondChannelProblem } from './devices.ts';

const root = mkdtempSync(join(tmpdir(), 'ringout-cards-'));
afterAll(() => rmSync(root, { recursive: true }));

const DUO = { number: 1, name: 'Duo - 2x2 USB', inputs: 2, outputs: 2, rates: '44100, 48000, 96000' };
const HDMI = { ...DUO, number: 0, name: 'vc4-hdmi', inputs: 0 };

function cardsOf(...cards) {
  describeCards(root, cards);
  return listCards(root);
}

const settingsWith = (patch) => changeSettings(defaultSettings(), patch);
const choose = (device, cards, patch = {}) => chooseDevice(settingsWith({ 'audio.device': device, ...patch }), cards);

describe('the list of cards', () => {
  it('is empty where there is no card, or no ALSA', () => {
    expect([cardsOf(), listCards(join(root, 'nowhere'))]).toEqual([[], []]);
  });

  it('has sockets, rates and the reason why a card is unfit', () => {
    const studio = {
      ...DUO,
      number: 12,
      name: 'Studio',
      serial: 'X9',
      inputs: 18,
      rates: '88200 - 192000 (continuous)',
    };
    expect(cardsOf(HDMI, DUO, studio)).toMatchObject([
      { id: 'vc4-hdmi', inputs: 0, problem: expect.stringContaining('no input') },
      { id: 'Duo - 2x2 USB', inputs: 2, outputs: 2, sampleRatesHz: [44100, 48000, 96000], problem: null },
      { id: 'Studio #X9', number: 12, inputs: 18, problem: expect.stringContaining('neither 48000 nor 44100') },
    ]);
  });
});

describe('the choice of interface', () => {
  it('is the only fit card while none is named, and is left to the user among several', () => {
    expect(choose('', cardsOf(HDMI, DUO)).device.number).toBe(1);
    expect(choose('', cardsOf(HDMI)).problem).toMatch(/^no interface/);
    expect(choose('', cardsOf(DUO, { ...DUO, number: 2, name: 'Solo' })).problem).toMatch(/choose one of .*"Solo"/);
  });

  it.each(['Duo - 2x2 USB #S1', 'Duo - 2x2 USB', 'USB_4', 'hw:USB_4', 'plughw:CARD=USB_4,DEV=0'])(
    'finds %s',
    (name) => {
      expect(choose(name, cardsOf(HDMI, { ...DUO, number: 4, serial: 'S1' })).device.number).toBe(4);
    },
  );

  it.each(['Duo - 2x2 USB #S2', 'hw:4', 'default', '"; pcm.x {'])('takes nothing in place of %s', (name) => {
    const choice = choose(name, cardsOf({ ...DUO, number: 4, serial: 'S1' }));
    expect(choice).toEqual({
      device: null,
      problem: expect.stringMatching(/not connected.*choose "Duo - 2x2 USB #S1"/),
    });
  });

  it('tells twins apart by their socket, also when one has gone', () => {
    const [left, right] = [DUO, { ...DUO, number: 2, usbSocket: '1.4' }];
    const { id } = cardsOf(left, right)[1];
    expect(choose(DUO.name, cardsOf(left, right)).problem).toMatch(/several/);
    expect(choose(id, cardsOf({ ...right, number: 0 }, left)).device.number).toBe(0);
    expect(choose(id, cardsOf(right)).device.number).toBe(2);
    expect(choose(id, cardsOf(left)).device).toBeNull();
  });

  it('names a rate or a socket that the card lacks', () => {
    const cards = cardsOf({ ...DUO, inputs: 1, rates: '44100' });
    expect(choose('', cards).problem).toMatch(/not run at 48000 Hz: set the sample rate to 44100/);
    expect(choose('', cards, { 'audio.sampleRateHz': 44100, 'audio.firstOutput': 3 }).problem).toMatch(/no output 3/);
    expect(secondChannelProblem(cards[0], settingsWith({ routing: 'split' }))).toBeNull();
    expect(secondChannelProblem(cards[0], settingsWith({ routing: 'linked' }))).toMatch(/no input 2, only 1/);
  });
});
