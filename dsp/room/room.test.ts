import { describe, expect, it } from 'vitest';
import { playInRoom, WIRE } from '../../test/support/play-in-room.ts';
import { InputError } from '../input-error.ts';
import { Random } from '../math/random.ts';
import { gainToDb } from '../math/units.ts';
import { trueMargin } from './margin.ts';
import { generateProgramme } from './programme.ts';
import { SimulatedRoom } from './room.ts';

const QUIET = { programme: 'silence', noiseDbfs: -120, faderDb: 0 };
const rmsDb = (samples) => gainToDb(Math.sqrt(samples.reduce((sum, x) => sum + x * x, 0) / samples.length));
const difference = (a, b) => a.map((x, i) => x - (b[i] ?? 0));
const peakAt = (samples) => samples.reduce((top, x, i) => (Math.abs(x) > Math.abs(samples[top]) ? i : top), 0);

/** What each input hears of one click from one output. */
function click(room, seconds, lane = 0) {
  let size = 0.01;
  const box = {
    process(_inputs, outputs) {
      outputs[lane][0] = size;
      size = 0;
    },
  };
  return playInRoom(room, box, seconds).input.map((input) => input.map((x) => x * 100));
}

describe('the simulated room', () => {
  it('convolves as the plain sum does, after the round trip', () => {
    const random = new Random(3);
    const response = Float32Array.from({ length: 20000 }, (_, i) => random.gaussian() * Math.exp(-i / 9000));
    const room = new SimulatedRoom({ ...QUIET, roundTripSamples: 301 }, { response });
    const noise = { process: (_, [output]) => output.set(output.map(() => 0.01 * random.gaussian())) };
    const { input, output } = playInRoom(room, noise, 1.5);
    const scale = room.loop().paths[0][0][301] / response[0];
    for (const at of [300, 301, 1400, 8493, 16700, 32768, 40001, 70000]) {
      const sum = response.reduce((total, tap, i) => total + tap * (output[0][at - 301 - i] ?? 0), 0);
      expect(input[0][at]).toBeCloseTo(scale * sum, 6);
    }
  });

  it.each(['dry', 'small', 'reverberant', 'boomy', 'wedge'])('%s is stable under 0 dB and howls over it', (kind) => {
    const play = (faderDb) => playInRoom(new SimulatedRoom({ room: kind, faderDb }), WIRE, 5).verdict();
    expect(play(-6)).toMatchObject({ howlSeconds: 0, blastSeconds: 0 });
    const { longestHowlSeconds, blastSeconds } = play(4);
    expect(longestHowlSeconds).toBeGreaterThan(1);
    expect(blastSeconds).toBeGreaterThan(0.5);
  });

  it.each([
    {},
    { layout: 'twoWedges' },
    { layout: 'stereo', faderPlace: 'before' },
    { warmerByC: 5, secondMicrophone: true, position: 3, roundTripSamples: 1000 },
  ])('tells the truth about its loop with %j', (settings) => {
    const room = new SimulatedRoom({ ...QUIET, faderDb: -3, ...settings });
    const lane = room.loop().paths[0].length - 1;
    const heard = click(room, 0.6, lane);
    for (const [input, row] of room.loop().paths.entries()) {
      expect(rmsDb(difference(heard[input], row[lane])) - rmsDb(heard[input])).toBeLessThan(-70);
    }
  });

  it.each(['single', 'twoWedges', 'stereo'])('has the margin that the fader leaves, with %s', (layout) => {
    expect(new SimulatedRoom({ layout, faderDb: -7 }).margin().marginDb).toBeCloseTo(7, 1);
  });

  it('lets two wedges hear each other 10 dB down', () => {
    const [own, other] = click(new SimulatedRoom({ ...QUIET, room: 'wedge', layout: 'twoWedges' }), 0.6);
    expect(Math.abs(rmsDb(own) - rmsDb(other) - 10)).toBeLessThan(2.5);
  });

  it('carries sound faster in warm air, and later with a longer round trip', () => {
    const response = new Float32Array(6000);
    response[5000] = 1;
    const room = new SimulatedRoom(QUIET, { response });
    expect(peakAt(click(room, 0.2)[0])).toBe(5384);
    room.change({ warmerByC: 10, roundTripSamples: 421 });
    expect(Math.abs(peakAt(click(room, 0.2)[0]) - (421 + (5000 * 343.2) / 349))).toBeLessThan(1.5);
  });

  it('delays the direct sound by the half metre that the microphone is carried', () => {
    const room = new SimulatedRoom({ ...QUIET, room: 'wedge' });
    const home = peakAt(click(room, 0.1)[0]);
    room.change({ movement: 'walk' });
    playInRoom(room, { process() {} }, 2.5);
    const [truth] = room.loop().paths[0];
    const [heard] = click(room, 0.1);
    expect(Math.abs(peakAt(heard) - home - (0.5 / 343) * 48000)).toBeLessThan(2);
    expect(rmsDb(difference(heard, truth)) - rmsDb(heard)).toBeLessThan(-25);
  });

  it('gives only hiss while the microphone is muted', () => {
    const { input } = playInRoom(new SimulatedRoom({ microphoneMuted: true, faderDb: 20 }), WIRE, 0.5);
    expect(rmsDb(input[0])).toBeCloseTo(-110, -0.7);
  });

  it('refuses a wrong control and stays as it was', () => {
    const room = new SimulatedRoom();
    expect(() => room.change({ faderDb: 3, room: 'cave' })).toThrow(InputError);
    expect(room.settings.faderDb).toBe(-6);
  });
});

describe('the true margin', () => {
  it('is that of the peak of a known resonance, and follows a filter in the loop', () => {
    const path = Float32Array.from({ length: 9600 }, (_, i) => 0.002 * 0.999 ** i * Math.cos((2 * Math.PI * i) / 48));
    const loop = { sampleRateHz: 48000, paths: [[path]] };
    expect(trueMargin(loop).marginDb).toBeCloseTo(0, 1);
    expect(trueMargin(loop).firstRingHz).toBeCloseTo(1000, 0);
    expect(trueMargin(loop, () => 0.5).marginDb).toBeCloseTo(6, 1);
  });

  it('counts the way round both channels', () => {
    const paths = [0, 0.5, 0.125, 0].map((gain) => Float32Array.of(gain));
    expect(trueMargin({ sampleRateHz: 48000, paths: [paths.slice(0, 2), paths.slice(2)] }).marginDb).toBeCloseTo(12, 1);
  });
});

describe('generated programme', () => {
  it.each(['speech', 'music'])('%s has about its level, and is set by its seed', (kind) => {
    const samples = generateProgramme(kind, 6, { levelDbfs: -20 });
    expect(Math.abs(rmsDb(samples) + 21)).toBeLessThan(3);
    expect(rmsDb(difference(generateProgramme(kind, 1, { levelDbfs: -20 }), samples))).toBe(-200);
    expect(rmsDb(difference(generateProgramme(kind, 1, { levelDbfs: -20, seed: 2 }), samples))).toBeGreaterThan(-25);
  });
});
