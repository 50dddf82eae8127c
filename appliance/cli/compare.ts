import { type Comparison, compareFiles } from '../rooms/compare-files.ts';
import { isStandardOutput } from '../wav/output.ts';
import { writeWav } from '../wav/writer.ts';
import { readArguments } from './arguments.ts';
import { withTwoWavs } from './file-arguments.ts';
import { printWarnings, type ReportProgress, withProgress } from './progress.ts';

export const help = `Usage: ringout compare A B [--json] [--output FILE]

Gives the peak and RMS of A minus B. They must have the same sample rate and channels; the shorter
counts as silent after its end. The exit status is 0 whether or not they differ.

  --json         one JSON object, with linear figures (full scale is 1) and decibels
  --output FILE  also write the difference, as 32-bit float`;

const OPTIONS = { json: { type: 'boolean' }, output: { type: 'string', short: 'o' } } as const;

function asText(found: Comparison): string {
  const level = (linear: number, dbfs: number): string =>
    linear === 0 ? '0' : `${Number(linear.toPrecision(6))} (${dbfs.toFixed(1)} dBFS)`;
  const lines = [
    `Peak difference  ${level(found.peakDifference, found.peakDifferenceDbfs)}`,
    `RMS difference   ${level(found.rmsDifference, found.rmsDifferenceDbfs)}`,
  ];
  if (found.identical) lines.push(`The audio is identical, over ${found.frames} frames.`);
  else if (found.relativeDb !== null && found.rmsDifference > 0) {
    lines.push(`Relative to A    ${found.relativeDb.toFixed(1)} dB`);
  }
  return lines.join('\n');
}

const compare = (inputs: string[], output: string | undefined, report: ReportProgress): Promise<Comparison> =>
  withTwoWavs(inputs[0], inputs[1], async (a, b) => {
    if (output === undefined) return compareFiles(a, b, report);
    let found!: Comparison;
    await writeWav(output, { ...a.format, encoding: 'float32', inputs }, async (writer) => {
      found = await compareFiles(a, b, report, writer);
    });
    return found;
  });

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = readArguments(args, OPTIONS, ['A', 'B']);
  const found = await withProgress('Comparing', (report) => compare(positionals, values.output, report));
  printWarnings(found.warnings);
  const print = isStandardOutput(values.output ?? '') ? console.error : console.log;
  print(values.json ? JSON.stringify(found) : asText(found));
}
