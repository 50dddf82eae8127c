import { cliPage } from './cli-page.ts';
import { settingsPage } from './settings-page.ts';

const NOTE = '<!-- Generated from the source by `npm run docs`. -->';

/** The pages of the manual that come from the source, by path. */
export async function generatedPages(): Promise<[string, string][]> {
  return [
    ['docs/settings.md', `${NOTE}\n\n${settingsPage()}\n`],
    ['docs/cli.md', `${NOTE}\n\n${await cliPage()}\n`],
  ];
}
