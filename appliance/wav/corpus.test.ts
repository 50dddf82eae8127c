import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { loadWav } from './whole-file.ts';

const CORPUS = '../shared/corpus';

it('reads the files of real programs as another decoder did', async ({ skip }) => {
  skip(!existsSync(CORPUS), `there is no corpus at ${CORPUS}`);
  const rows = readFileSync(`${CORPUS}/SOURCES.tsv`, 'utf8').split('\n');
  const forms = rows.filter((row) => row.startsWith('wav-forms/')).map((row) => row.split('\t'));
  expect(forms.length).toBeGreaterThan(0);
  for (const [file, what, rate] of forms) {
    const [, count, frames, peak, rms] = /(\d+) ch.*: (\d+) frames, peak (\S+), rms (\S+)/.exec(what).map(Number);
    const { channels, sampleRate, warnings } = await loadWav(`${CORPUS}/${file}`);
    const all = channels.flatMap((channel) => [...channel]);
    expect([channels.length, channels[0].length, sampleRate], file).toEqual([count, frames, Number(rate)]);
    const foundPeak = all.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const foundRms = Math.sqrt(all.reduce((sum, value) => sum + value * value, 0) / all.length);
    expect(Math.abs(foundPeak - peak), file).toBeLessThanOrEqual(1e-5 * peak);
    expect(Math.abs(foundRms - rms), file).toBeLessThanOrEqual(1e-5 * rms);
    expect(warnings.length, file).toBe(file.includes('truncated') ? 1 : 0);
  }
});
