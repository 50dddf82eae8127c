import { describe, expect, it } from 'vitest';
import { generateProgramme } from '../../dsp/room/programme.ts';
import { ClosedLoop } from './closed-loop.ts';
import { judge } from './verdicts.ts';

describe('verdicts', () => {
  const speech = generateProgramme('speech', 5);
  const withTone = (size) => speech.map((x, i) => x + (i >= 96000 && i < 144000 ? size * Math.sin(i * 0.3) : 0));

  it('measure the level that was taken, and find no howl in the performer', () => {
    const verdict = judge(
      speech,
      speech.map((x) => x / 2),
      48000,
    )();
    expect(verdict).toMatchObject({ howlSeconds: 0, blastSeconds: 0 });
    expect(verdict.lossDb).toBeCloseTo(6.02, 1);
  });

  it('time a howl, and call only a loud one a blast', () => {
    const soft = judge(speech, withTone(0.07), 48000);
    expect(soft().longestHowlSeconds).toBeCloseTo(1, 0.8);
    expect(soft().blastSeconds).toBe(0);
    expect(soft(3.1).howlSeconds).toBe(0);
    expect(judge(speech, withTone(0.7), 48000)().blastSeconds).toBeCloseTo(1, 0.8);
  });
});

describe('the closed loop', () => {
  it('passes the performer, moves the fader, and obeys cues', () => {
    const loop = new ClosedLoop({ room: { faderDb: -30 } });
    const take = loop.play(3, {
      fader: { toDb: -20, dbPerSecond: 10 },
      cues: [[2, () => loop.set({ 'channels.0.mute': true })]],
    });
    expect(loop.room.settings.faderDb).toBe(-20);
    expect(Math.abs(take.verdict(1, 1.9).lossDb)).toBeLessThan(1);
    expect(take.output[0].subarray(-4800).every((sample) => sample === 0)).toBe(true);
  });

  it('howls in true bypass', () => {
    const loop = new ClosedLoop({ room: { faderDb: 6 }, settings: { 'channels.0.trueBypass': true } });
    expect(loop.play(3).verdict().blastSeconds).toBeGreaterThan(1);
  });
});
