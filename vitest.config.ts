import { defineConfig } from 'vitest/config';
import { SummaryReporter } from './scripts/summary-reporter.ts';

export default defineConfig({
  test: {
    include: ['{dsp,appliance,web-admin,scripts,test}/**/*.test.{ts,tsx}'],
    globalSetup: 'scripts/test-setup.ts',
    reporters: ['default', new SummaryReporter()],
    // Generous, because no test may pass or fail by the machine's speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
});
