import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../dsp/input-error.ts';
import { checkNotchPlan } from '../../dsp/notches/commands.ts';
import { writeApo } from './apo.ts';
import { writeCsv } from './csv.ts';
import { readHz } from './numbers.ts';
import { readNotchFile } from './read.ts';

const RATE = 48000;
const read = (file: string | Uint8Array, channel = 0) => readNotchFile(Buffer.from(file), RATE, channel);
const CLEAN = 'Frequency,Depth,Width\n125.5,6,0.1\n1200,10.5,0.05\n';
const NOTCHES = [
  { frequencyHz: 125.5, depthDb: 6, widthOctaves: 0.1 },
  { frequencyHz: 1200, depthDb: 10.5, widthOctaves: 0.05 },
];
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

describe('a file as people save it', () => {
  it.each<[string, string | Uint8Array]>([
    ['clean', CLEAN],
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['in UTF-16', utf16(`\ufeff${CLEAN}`)],
    ['in big-endian UTF-16 with no mark', utf16(CLEAN).swap16()],
    ['in a code page', Buffer.from('Fréquence;Gain;Width\n125,5;\x966;0,1\n1\xa0200;-10,5;0,05', 'latin1')],
    ['with old line ends', CLEAN.replaceAll('\n', '\r')],
    ['with decimal commas', 'FREQUENCY (HZ);DEPTH (DB);WIDTH (OCT)\r\n125,5;6;0,1\r\n1.200;10,5;0,05'],
    ['with titles and gaps', `sep=,\nSt Mary's, "north" aisle\n,,\n${CLEAN}\n,,\n# end\n`],
    ['with units and tabs', 'width\tgain\tfreq\n1/10 oct\t−6 dB\t125.5 Hz\n1/20\t-10.5dB\t1.2k\n'],
    ['in kHz', 'Frequency (kHz),Depth,Width\n0.1255,6,0.1\n1.200,10.5,0.05'],
    ['with quotes', 'f,cut,bw,remark\n"125,5","6","0,1","two\nlines, ""quoted"""\n"1,200",10.5,.05,'],
    [
      'for Equalizer APO',
      'Preamp: 0 dB\nfilter: on pk fc 125,5 hz gain -6 db bw oct 0,1 # hum\n' +
        'Filter 2: OFF PK Fc 50 Hz Gain -3 dB Q 9\nFILTER 3:\tON PEQ Fc 1.2 kHz Gain -10.5 dB BW Oct 0.05',
    ],
  ])('%s', (_, file) => expect(read(file)).toEqual({ notches: NOTCHES, notes: [] }));

  it.each([
    ['1k2', 1200],
    ['1,2 kHz', 1200],
    ['12,500', 12500],
    ['45.800', 45.8],
    ['1.200,5', 1200.5],
    ["1'200.5", 1200.5],
    ['1.2E+03', 1200],
    ['20.000', Number.NaN],
    ['1.2.3', Number.NaN],
    ['12 34', Number.NaN],
    ['0x100', Number.NaN],
  ])('%s is %d Hz', (text, hz) => expect(readHz(text)).toBe(hz));
});

describe('filters that are not notches', () => {
  const wizard = [
    'Filter Settings file\n\nRoom EQ V5.31\nNotes:\n\nEqualiser: Generic',
    'Filter  1: ON  PK       Fc   100.0 Hz  Gain  -5.50 dB  Q 14.424',
    'Filter  2: ON  PK       Fc   63.00 Hz  Gain   3.00 dB  Q  1.000',
    'Filter  3: ON  PK       Fc   250.0 Hz  Gain -30.00 dB  Q  1.414',
    'Filter  4: ON  HS       Fc    8000 Hz  Gain  -2.00 dB',
    'Filter  5: ON  None',
  ].join('\n');

  it('are left out or brought into range, and each is named', () => {
    const { notches, notes } = read(wizard);
    // A tenth of an octave is Q = √(2^0.1) / (2^0.1 − 1).
    expect(notches[0].widthOctaves).toBeCloseTo(0.1, 4);
    expect(notches.slice(1)).toEqual([{ frequencyHz: 250, depthDb: 24, widthOctaves: 0.2 }]);
    expect(notes).toEqual([
      'Line 8: left out, since it is a boost.',
      'Line 9: 30 dB became 24 dB, the deepest notch.',
      'Line 9: narrowed from 1.00 to 1/5 octave, the widest notch.',
      'Line 10: left out, since a filter of type "HS" is not a notch.',
    ]);
  });

  it('go to their own channel', () => {
    const file = 'Channel: L\nFilter: ON NO Fc 100 Hz Q 30\nChannel: R\nFilter: ON NO Fc 200 Hz Q 30';
    expect([0, 1].map((channel) => read(file, channel).notches)).toMatchObject([
      [{ frequencyHz: 100, depthDb: 24 }],
      [{ frequencyHz: 200 }],
    ]);
  });
});

describe('a bad file', () => {
  it.each<[string | Uint8Array, RegExp]>([
    [`${CLEAN}=1+1,6,0.1`, /line 4: the frequency "=1\+1" is not a clear number/],
    [`${CLEAN}#N/A,6,0.1`, /line 4: the frequency "#N\/A"/],
    ['Filter: OFF\n> Filter 2: ON PK Fc 90 Hz Gain -3 dB Q 9', /line 2: a filter begins like/],
    [`${CLEAN}500,6,10-Jan`, /line 4: the width "10-Jan"/],
    [`${CLEAN}5,6,0.1`, /line 4: the frequency must be from 20 to 20000 Hz, not 5/],
    [`${CLEAN}125,5,6,0,1`, /line 4: there are more values than headings/],
    [`${CLEAN}${'500,6,0.1\n'.repeat(31)}`, /line 34: a channel holds 32/],
    ['Filter 1: ON PK Fc 100 Hz Q 10', /line 1: add a gain/],
    ['Filter 1: ON PK Fc 100 Hz Gain -3 dB Q 0', /line 1: the width and Q must be above 0/],
    ['Frequency,Gain\n100,6', /holds no notch. Line 2: left out, since it is a boost/],
    ['100,6,0.1', /needs the headings/],
    [Buffer.from('PK\x03\x04...'), /save the sheet as CSV/],
    [Buffer.alloc(300_000, 'a'), /at most 256 kB/],
  ])('is refused with its cause (%#)', (file, message) => expect(() => read(file)).toThrow(message));

  it('gives notches in range or an InputError, however it is damaged', () => {
    const pieces = fc.constantFrom(...'",;\t\n\0k/-.0 #é', '1e999', 'Q', 'NaN', 'constructor');
    const damage = fc.array(fc.tuple(fc.nat(150), fc.nat(3), pieces), { maxLength: 6 });
    const files = fc.constantFrom(CLEAN, writeApo(NOTCHES, RATE));
    const property = fc.property(files, damage, (file, edits) => {
      const text = edits.reduce((was, [at, cut, piece]) => was.slice(0, at) + piece + was.slice(at + cut), file);
      let notches: typeof NOTCHES = [];
      try {
        ({ notches } = read(text));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
      for (const notch of notches) checkNotchPlan({ ...notch, kind: 'manual' });
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});

describe('an export', () => {
  const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  const notch = fc.record({
    frequencyHz: between(20, 20000),
    depthDb: between(0.01, 24),
    widthOctaves: between(1 / 80, 1 / 5),
    kind: fc.constantFrom('fixed' as const, 'live' as const, 'manual' as const),
  });
  const banks = fc.array(notch, { minLength: 1, maxLength: 32 });

  it.each([writeCsv, writeApo])('reads back the same (%#)', (write) => {
    const property = fc.property(banks, (bank) => {
      const { notches, notes } = read(write(bank, RATE));
      expect([notches.length, notes]).toEqual([bank.length, []]);
      for (const [at, { frequencyHz, depthDb, widthOctaves }] of notches.entries()) {
        expect(Math.abs(frequencyHz - bank[at].frequencyHz)).toBeLessThan(0.006);
        expect(Math.abs(depthDb - bank[at].depthDb)).toBeLessThan(0.006);
        expect(widthOctaves / bank[at].widthOctaves).toBeCloseTo(1, 2);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 50 });
  });

  it('has no cell that a spreadsheet would run', () => {
    const property = fc.property(banks, (bank) => !/(^|,)[=+\-@\t]/m.test(writeCsv(bank, RATE)));
    fc.assert(property, { seed: 3, numRuns: 50 });
  });
});
