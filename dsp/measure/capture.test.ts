import { describe, expect, test } from 'vitest';
import { emptyRoom, errorDb, levelsDbfs, measure } from '../../test/support/measuring.ts';

function capture(loop, request, script) {
  const { outcome, output } = measure(loop, { type: 'capture.start', ...request }, script);
  expect(outcome.event, outcome.reason).toBe('captured');
  return { ...loop.box.controller.command({ type: 'capture.take', run: outcome.run }), output };
}
const errorOf = (loop, { channels }) => errorDb(channels[0], loop.room.loop().paths[0][0]);

describe('a capture', () => {
  test.each([
    ['sweep', 3, -45],
    ['sweep', 0.1, -28],
    ['pink', 2, -30],
    ['white', 2, -30],
    ['impulse', 0.7, -12],
  ])('by %s of %s s matches the true response', (signal, seconds, mostErrorDb) => {
    const loop = emptyRoom({ room: { noiseDbfs: -95 } });
    const captured = capture(loop, { signal, seconds, responseSeconds: 0.7, levelDbfs: -26 });
    expect(captured.channels[0]).toHaveLength(33600);
    expect(errorOf(loop, captured)).toBeLessThan(mostErrorDb);
    expect(Math.max(...levelsDbfs(captured.output))).toBeLessThan(-24);
  });

  test('gains 6 dB from four averages', () => {
    const loop = emptyRoom();
    const request = { signal: 'sweep', seconds: 0.5, responseSeconds: 0.6, levelDbfs: -35 };
    const [one, four] = [1, 4].map((averages) => errorOf(loop, capture(loop, { ...request, averages })));
    expect(Math.abs(one - four - 6)).toBeLessThan(1);
  });

  test('that only listens plays nothing, and gives the very samples once', () => {
    const loop = emptyRoom();
    const each = (seconds, [input]) => input.fill(Math.abs(seconds - 0.48) < 0.001 ? 0.5 : 0);
    const { channels, output } = capture(loop, { signal: 'listen', seconds: 1 }, { each });
    expect(channels[0]).toHaveLength(48000);
    expect(channels[0].filter((sample) => sample === 0.5)).toHaveLength(128);
    expect(Math.max(...levelsDbfs(output).slice(1, 10))).toBeLessThan(-150);
    expect(() => loop.box.controller.command({ type: 'capture.take', run: 1 })).toThrow('no capture');
  });

  test('obeys the rules of a calibration', () => {
    const loop = emptyRoom({ room: { microphoneMuted: true } });
    const start = (request) => ({ type: 'capture.start', signal: 'sweep', seconds: 1, ...request });
    const { outcome, output } = measure(loop, start({ levelDbfs: -24 }));
    expect(outcome).toMatchObject({ event: 'captureFailed', reason: 'noSignal' });
    expect(Math.max(...levelsDbfs(output))).toBeLessThan(-39.5);
    const refusal = (request) => expect(() => loop.box.controller.command(start(request)));
    refusal({ levelDbfs: -23 }).toThrow('levelDbfs must be a number from -70 to -24');
    refusal({ seconds: 31 }).toThrow('seconds must be a number from 0.1 to 30');
    refusal({ averages: 1.5 }).toThrow('averages must be a whole number');
    refusal({ output: 1 }).toThrow('output must be');
    refusal({ signal: 'brown' }).toThrow('signal must be one of');
    loop.box.controller.command(start({}));
    refusal({}).toThrow('a measurement is running');
  });
});
