import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { lacks } from '../scripts/tools.ts';
import { axeFindings, startPanel } from './support/browser.ts';

describe.skipIf(lacks('browser'))('the Calibrate screen', () => {
  let panel;
  beforeAll(async () => {
    panel = await startPanel();
  }, 120_000);
  afterAll(() => panel?.close());

  test('leads a volunteer from a muted microphone to an applied result, and back', { timeout: 240_000 }, async () => {
    await panel.call('PATCH', '/api/simulation', { room: 'wedge', noiseDbfs: -95, microphoneMuted: true });
    const page = await panel.open('calibrate');
    const tap = (name) => page.getByRole('button', { name, exact: true }).tap();
    const see = (words) => page.getByText(words).first().waitFor();
    // The performer may or may not be in mid-sentence.
    const start = async (name) => {
      await tap(name);
      const question = page.getByRole('button', { name: 'Interrupt', exact: true });
      await question.or(page.getByRole('button', { name: 'Stop', exact: true })).waitFor();
      if (await question.isVisible()) await question.tap();
    };

    await start('Calibrate');
    await see('Check that the microphone is on');
    await see('All is on: try louder');
    await panel.call('PATCH', '/api/simulation', { microphoneMuted: false });
    await start('Try again');
    await see('Quiet, please');
    expect((await page.getByRole('button', { name: 'Stop' }).boundingBox()).height).toBeGreaterThan(80);
    expect(await axeFindings(page)).toEqual([]);

    await page.reload();
    await see('Apply it first');
    const { waiting } = await panel.call('GET', '/api/calibration');
    await see(`You can raise the fader by ${Math.floor(waiting.advisedGainDb)}\u00a0dB.`);
    expect(await axeFindings(page)).toEqual([]);
    await tap('Apply');
    await tap('Name it');
    await page.getByLabel('Name', { exact: true }).fill('<i>Sunday</i>');
    await tap('Save');
    await see('<i>Sunday</i>');
    await tap('Undo the calibration');
    await tap('Undo');
    await page.getByRole('link', { name: /Sunday.*Undone/ }).tap();
    const [download] = await Promise.all([page.waitForEvent('download'), tap('CSV')]);
    expect(download.suggestedFilename()).toMatch(/Sunday.*\.csv$/);

    await tap('Back');
    await page.getByText('Prove it').tap();
    await start('Start the proof');
    await tap('Stop');
    await see('It was stopped.');
    expect(panel.errors).toEqual([]);
  });
});
