// Equalizer APO's configuration text, which is also Room EQ Wizard's "filter settings as text".
import { DEEPEST_NOTCH_DB, type NotchShape } from '../../dsp/notches/notch.ts';
import { widthToQ } from '../../dsp/notches/shape.ts';
import type { FilterList } from './filter-list.ts';
import { readDb, readHz, readOctaves, readPlain } from './numbers.ts';

const LONGEST_LINE = 300;
const FILTER = /^filter ?\d* ?: ?(on|off)\b ?(\S*) ?(.*)$/i;
const DAMAGED_FILTER = /^filter ?\d* ?:|\bfc ?\d.*\bgain\b/i;
const KEYWORD = /(?<![a-z])(fc|gain|q|bw oct|bw\/60|t60)(?![a-z]) ?[=:]?/i;
const CHANNEL_NAMES = [/\b(all|l|1)\b/i, /\b(all|r|2)\b/i];
const UNUSED_COMMANDS = /^(include|graphiceq|convolution|copy|delay) ?:/i;

const tidy = (line: string): string => line.slice(0, LONGEST_LINE).replace(/#.*/, '').replace(/\s+/g, ' ').trim();

export const looksLikeApo = (text: string): boolean => text.split('\n').some((line) => FILTER.test(tidy(line)));

function readFilter(list: FilterList, typeName: string, rest: string): void {
  const type = list.typeOf(typeName);
  if (!type) return;
  const pieces = rest.split(KEYWORD);
  const figure = (keyword: string, name: string, read: (text: string) => number, like: string): number | undefined => {
    const at = pieces.findIndex((piece, index) => index % 2 === 1 && piece.toLowerCase() === keyword);
    return at < 0 ? undefined : list.figure(name, pieces[at + 1].trim(), read, like);
  };
  const frequencyHz =
    figure('fc', 'frequency', readHz, 'Fc 1250 Hz') ?? list.refuse('add a frequency, like Fc 1250 Hz');
  const gainDb = figure('gain', 'gain', readDb, 'Gain -6 dB') ?? (type === 'notch' ? -DEEPEST_NOTCH_DB : undefined);
  const sixtieths = figure('bw/60', 'width', readPlain, 'BW/60 6');
  list.add({
    frequencyHz,
    depthDb: gainDb === undefined ? list.refuse('add a gain, like Gain -6 dB') : -gainDb,
    widthOctaves: figure('bw oct', 'width', readOctaves, 'BW Oct 0.1') ?? (sixtieths && sixtieths / 60),
    q: figure('q', 'Q', (text) => readPlain(text.replace(/ \p{L}.*/u, '')), 'Q 14.4'),
  });
}

/** Where the file has sections for channels, the first channel takes those for L, and the second those for R. */
export function readApo(text: string, list: FilterList, channel: number): void {
  let ours = true;
  for (const [index, line] of text.split('\n').map(tidy).entries()) {
    list.line = index + 1;
    const [, state, type, rest] = FILTER.exec(line) ?? [];
    if (/^channel ?:/i.test(line)) {
      ours = CHANNEL_NAMES[channel].test(line);
      if (!ours) list.note('the filters of this section are left out, since they are for another channel');
    } else if (!ours) continue;
    else if (state?.toLowerCase() === 'on') readFilter(list, type, rest);
    else if (state === undefined && DAMAGED_FILTER.test(line)) list.refuse('a filter begins like "Filter 1: ON PK"');
    else if (UNUSED_COMMANDS.test(line)) list.note('left out, since only Filter lines are read');
    else if (/^preamp ?:/i.test(line) && readDb(line.split(':')[1]) !== 0) list.note('the preamp gain is left out');
  }
}

export function writeApo(notches: readonly NotchShape[], sampleRateHz: number): string {
  const filters = notches.map(({ frequencyHz, depthDb, widthOctaves }, index) => {
    const q = widthToQ(widthOctaves, frequencyHz, sampleRateHz);
    return `Filter ${index + 1}: ON PK Fc ${frequencyHz.toFixed(2)} Hz Gain ${(-depthDb).toFixed(2)} dB Q ${q.toFixed(3)}`;
  });
  return [`# Notches from ringout. Q is for a sample rate of ${sampleRateHz} Hz.`, ...filters, ''].join('\r\n');
}
