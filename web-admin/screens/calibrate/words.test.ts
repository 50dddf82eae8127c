import { expect, test } from 'vitest';
import { adviceWords, changeWords, handHeldWords, toneWords } from './words.ts';

const plain = (words) => words.replaceAll('\u00a0', ' ');
const frequencyHz = Array.from({ length: 240 }, (_, point) => 20 * 2 ** ((point + 0.5) / 24));
const curve = (dbAt) => ({ frequencyHz, bareDb: frequencyHz.map(dbAt), notchedDb: [] });

test('advice is never rounded towards the howl', () => {
  expect([11.9, 0.9, -0.1, -3.2].map((db) => plain(adviceWords(db)))).toEqual([
    'You can raise the fader by 11 dB.',
    'Leave the fader where it is.',
    'Lower the fader by 1 dB.',
    'Lower the fader by 4 dB.',
  ]);
  expect(plain(handHeldWords(-1.5))).toContain('lower it by 2 dB');
  expect(toneWords({ notches: [[{}]], colourDb: 0.2 })).toBe('1 notch, which hardly changes the tone.');
});

test('a comparison tells a moved fader from a changed room', () => {
  const then = curve((hz) => -10 + 3 * Math.sin(hz));
  const change = (dbAt) =>
    plain(
      changeWords(
        curve((hz) => -10 + 3 * Math.sin(hz) + dbAt(hz)),
        then,
      ),
    );
  expect(change(() => 0.3)).toBe('The gain is the same. The room sounds the same.');
  expect(change(() => -6)).toMatch(/6 dB quieter.*room sounds the same/);
  expect(change((hz) => (hz > 1016 && hz < 1280 ? 7 : 0))).toMatch(
    /gain is the same. Around 1.20 kHz it is 7 dB louder/,
  );
});
