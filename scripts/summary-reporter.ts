import { writeFileSync } from 'node:fs';
import type { Reporter, TestCase, TestModule } from 'vitest/node';
import { installCommand, missingPackages } from './tools.ts';

const SLOWEST_FILES = 5;

function nameSkipped(skipped: TestCase[]): void {
  if (skipped.length === 0) return;
  console.log('Skipped:');
  for (const test of skipped) {
    const result = test.result();
    const note = result.state === 'skipped' && result.note ? ` (${result.note})` : '';
    console.log(`  ${test.module.relativeModuleId} > ${test.fullName}${note}`);
  }
  const missing = missingPackages('test');
  if (missing.length > 0) console.log(`To enable those that lack a program, run: ${installCommand(missing)}`);
}

/** Names the skipped tests and the slowest files, and leaves the counts in the file that `TEST_COUNTS` names. */
export class SummaryReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[], unhandledErrors: readonly unknown[]): void {
    const tests = (state: 'passed' | 'failed' | 'skipped'): TestCase[] =>
      modules.flatMap((module) => [...module.children.allTests(state)]);
    nameSkipped(tests('skipped'));
    if (!process.env.TEST_COUNTS) return;
    const slowest = modules.toSorted((a, b) => b.diagnostic().duration - a.diagnostic().duration);
    for (const module of slowest.slice(0, SLOWEST_FILES)) {
      console.log(`${(module.diagnostic().duration / 1000).toFixed(0).padStart(4)} s  ${module.relativeModuleId}`);
    }
    // A file that does not load, or whose set-up throws, fails with no failed test in it.
    const broken = modules.filter((module) => !module.ok() && module.children.allTests('failed').next().done);
    const failed = tests('failed').length + broken.length + unhandledErrors.length;
    writeFileSync(process.env.TEST_COUNTS, `${tests('passed').length} ${failed} ${tests('skipped').length}\n`);
  }
}
