import { DEEPEST_NOTCH_DB, type NotchPlan } from '../../dsp/notches/notch.ts';
import { widthToQ } from '../../dsp/notches/shape.ts';
import type { FilterList } from './filter-list.ts';
import { readDb, readHz, readOctaves, readPlain } from './numbers.ts';
import { quote } from './text.ts';

const SEPARATORS = [',', ';', '\t', '|'];
/** Not a spreadsheet's `#N/A`, `#REF!` or `####`, which stand where a number should. */
const COMMENT = /^#(?!#*$|[A-Z/\d]+[!?]?$)/;
const MOST_TITLE_ROWS = 50;

/** Tried on a heading's letters alone, in lower case. */
const HEADINGS = {
  frequency: /^((cent(re|er)|notch)?freq(uency|uenz|uence)?|fc?|k?hz)(in)?(k?hz)?$/,
  depth: /^(notch)?(depth|cut|attenuation)(in)?(db)?$/,
  gain: /^(gain(in)?(db)?|db)$/,
  octaves: /^((band)?width|bw)(in)?(oct(aves?)?)?$|^oct(aves?)?$/,
  hertz: /^((band)?width|bw)(in)?hz$/,
  q: /^q(factor)?$/,
  type: /^(filter)?type$/,
  enabled: /^(enabled|on|active)$/,
};

type Column = keyof typeof HEADINGS;

interface Row {
  line: number;
  cells: string[];
}

function* rowsOf(text: string, separator: string): Generator<Row> {
  const cell = new RegExp(` *"((?:[^"]|"")*)" *([${separator}\n]|$)|([^${separator}\n]*)([${separator}\n]|$)`, 'y');
  for (let line = 1; cell.lastIndex < text.length; ) {
    const row: Row = { line, cells: [] };
    for (let end = separator; end === separator; ) {
      const [whole, quoted, afterQuoted, bare, afterBare] = cell.exec(text) ?? [''];
      row.cells.push((quoted?.replaceAll('""', '"') ?? bare ?? '').trim());
      end = afterQuoted ?? afterBare;
      line += whole.split('\n').length - 1;
    }
    yield row;
  }
}

const lettersOf = (heading: string): string =>
  heading
    .normalize('NFD')
    .toLowerCase()
    .replace(/[^a-z]/g, '');

const columnOf = (heading: string): Column | undefined =>
  /[,;\t|]|\d/.test(heading)
    ? undefined
    : (Object.keys(HEADINGS) as Column[]).find((column) => HEADINGS[column].test(lettersOf(heading)));

/** The row that names the most columns, a frequency among them, and the separator that makes it so. */
function findHeader(text: string): { header: Row; separator: string } | null {
  let best = null;
  let most = 0;
  for (const separator of SEPARATORS) {
    for (const header of rowsOf(text, separator)) {
      if (header.line > MOST_TITLE_ROWS) break;
      const columns = new Set(header.cells.map(columnOf).filter(Boolean));
      if (!columns.has('frequency') || columns.size <= most) continue;
      most = columns.size;
      // With one column, a comma can only be a decimal comma.
      best = { header, separator: header.cells.length === 1 ? '\t' : separator };
    }
  }
  return best;
}

function readRow(list: FilterList, cellOf: (column: Column) => string, inKilohertz: boolean): void {
  const figure = (column: Column, name: string, read: (text: string) => number, like: string): number | undefined =>
    cellOf(column) === '' ? undefined : list.figure(name, cellOf(column), read, like);
  if (/^(false|no|off|0)$/i.test(cellOf('enabled'))) return;
  const type = /^(|fixed|live|manual)$/i.test(cellOf('type')) ? 'bell' : list.typeOf(cellOf('type'));
  if (!type) return;
  const frequencyHz = list.figure(
    'frequency',
    cellOf('frequency'),
    (text) => readHz(text, inKilohertz),
    '1250 or 1.25k',
  );
  const depthDb = figure('depth', 'depth', (text) => Math.abs(readDb(text)), '6');
  const cutDb = depthDb ?? figure('gain', 'gain', (text) => -readDb(text), '-6');
  const widthHz = figure('hertz', 'width', readHz, '35');
  list.add({
    frequencyHz,
    depthDb: cutDb ?? (type === 'notch' ? DEEPEST_NOTCH_DB : undefined),
    widthOctaves: figure('octaves', 'width', readOctaves, '0.1 or 1/10'),
    q: figure('q', 'Q', readPlain, '14.4') ?? (widthHz && frequencyHz / widthHz),
  });
}

/** Gives false if the text has no row of headings. */
export function readCsv(text: string, list: FilterList): boolean {
  const found = findHeader(text);
  if (!found) return false;
  const headings = found.header.cells;
  const columns = headings.map(columnOf);
  const frequencyAt = columns.indexOf('frequency');
  const inKilohertz = lettersOf(headings[frequencyAt]).endsWith('khz');
  list.line = found.header.line;
  const twice = columns.findIndex((column, at) => column && columns.indexOf(column) < at);
  if (twice >= 0) list.refuse(`the column ${quote(headings[twice])} repeats an earlier one: keep one of them`);
  for (const { line, cells } of rowsOf(text, found.separator)) {
    const filled = cells.filter(Boolean);
    if (line <= found.header.line || filled.length === 0 || COMMENT.test(filled[0])) continue;
    if (columnOf(cells[frequencyAt] ?? '') === 'frequency') continue;
    list.line = line;
    if (cells.slice(headings.length).some(Boolean)) {
      list.refuse('there are more values than headings: with decimal commas, separate the values by semicolons');
    }
    const cellOf = (column: Column): string => cells[columns.indexOf(column)] ?? '';
    const isRemark = /^(totals?|sum)\b/i.test(filled[0]) || (filled.length === 1 && /^[\p{L}`]/u.test(filled[0]));
    if (isRemark) list.note(`left out, since ${quote(filled[0])} is not a notch`);
    else readRow(list, cellOf, inKilohertz);
  }
  return true;
}

/** No cell holds a user's text or begins with a sign, so a spreadsheet can take none for a formula. */
export function writeCsv(notches: readonly NotchPlan[], sampleRateHz: number): string {
  const rows = notches.map(({ frequencyHz, depthDb, widthOctaves, kind }) => {
    const q = widthToQ(widthOctaves, frequencyHz, sampleRateHz);
    return [frequencyHz.toFixed(2), depthDb.toFixed(2), widthOctaves.toFixed(5), q.toFixed(2), kind].join(',');
  });
  return ['Frequency (Hz),Depth (dB),Width (octaves),Q,Kind', ...rows, ''].join('\r\n');
}
